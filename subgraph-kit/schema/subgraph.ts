import type { GraphQLSchema } from "graphql";
import type { Bindings } from "./bindings.js";
import type { FieldTest } from "./entity.js";
import type { FederationLink } from "./federation-link.js";
import type { EntityModel } from "./read-entities.js";
import type { Settings } from "./settings.js";

/** A valid subgraph schema, and what the generator and the runtime need to know about it. */
export interface Subgraph extends EntityModel {
  /** With every injected source and directive, and no resolvers. */
  readonly schema: GraphQLSchema;
  /** For `_service.sdl` and for composers. */
  readonly publishedSdl: string;
  readonly settings: Settings;
  readonly federation: FederationLink;
  readonly bindings: Bindings;
  /** The types and `@directives` that built-in sources declare, such as `_Entity` and `@key`. */
  readonly builtIns: ReadonlySet<string>;
  /** The directives that the user's files declare. */
  readonly ownDirectives: ReadonlySet<string>;
  /** The kit's and the generation-only directives, which the running schema leaves out. */
  readonly hiddenDirectives: ReadonlySet<string>;
  readonly isExternal: FieldTest;
}
