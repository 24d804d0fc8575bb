import type { DocumentNode, GraphQLSchema, Source } from "graphql";
import type { Logger } from "../../common/logger.js";
import type { SubgraphRequest } from "../runtime/types.js";
import type { TypeDefs } from "./parse-sources.js";
import type { Subgraph } from "./subgraph.js";

/** SDL that a plugin adds to the schema. Name a `Source`, and messages about it use the name. */
export type InjectedSource =
  | string
  | Source
  | {
      readonly typeDefs: TypeDefs;
      /** Part of the running schema, but left out of the published SDL. */
      readonly builtIn: boolean;
    };

export type Injected = InjectedSource | readonly InjectedSource[] | undefined;

/** What a plugin may rely on. The rest of a `Subgraph` is the kit's own. */
export type PluginSubgraph = Pick<Subgraph, "schema" | "publishedSdl" | "bindings">;

export interface PluginHost {
  readonly command: "generate" | "serve";
  readonly logger: Logger;
  /** Makes a path absolute. Paths are relative to `subgraph.yaml`. */
  resolvePath(path: string): string;
}

/** The hooks in the order that they run. Only `open` and `close` may be asynchronous. */
export interface Plugin {
  readonly name: string;
  /** Connects, or fetches what the other hooks need. `buildSubgraph` does not call it. */
  open?(host: PluginHost): void | Promise<void>;
  /** Gives a changed copy of the user's definitions, to use in their place. */
  rewriteSources?(document: DocumentNode): DocumentNode;
  /** Adds SDL before the schema is built. `document` holds the user's and earlier plugins'. */
  injectSourcesEarly?(document: DocumentNode): Injected;
  /** Adds SDL that depends on the schema, which has what earlier plugins injected. */
  injectSourcesLate?(schema: GraphQLSchema): Injected;
  /** Resolvers and finders. The user's own replace them, field by field and key by key. */
  resolvers?(subgraph: PluginSubgraph): Readonly<Record<string, object>>;
  /** Sees each request, with the context that its resolvers get. `buildSubgraph` does not call it. */
  onRequest?(request: SubgraphRequest, context: object): void;
  /** Releases what `open` took. */
  close?(): void | Promise<void>;
}
