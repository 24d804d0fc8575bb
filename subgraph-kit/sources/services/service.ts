import type { GraphQLField, GraphQLSchema } from "graphql";
import type { KeyPath, Place } from "../../../common/problem.js";
import type { SubgraphRequest } from "../../runtime/types.js";
import type { ExposureConfig } from "./service-config.js";

/** One service's block in `subgraph.yaml`. */
export interface ServiceEntry<Config extends ExposureConfig = ExposureConfig> {
  readonly name: string;
  readonly config: Config;
  /** The place of a value inside the block. */
  placeOf(...path: KeyPath): Place;
  resolvePath(path: string): string;
}

/** On whose behalf a service is asked. */
export type Caller = Pick<SubgraphRequest, "headers" | "logger"> & {
  readonly signal?: AbortSignal;
  /** What the request's resolvers get. */
  readonly context?: object;
};

/** Its signal also aborts when the stream is closed. */
export type Subscriber = Caller & { readonly signal: AbortSignal };

export interface ServiceRequest {
  readonly query: string;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly isMutation: boolean;
}

export interface ServiceError {
  readonly message: string;
  readonly path?: readonly unknown[] | undefined;
  readonly extensions?: Readonly<Record<string, unknown>> | undefined;
  /** What was thrown, if that was in this process. The kit masks it as it does a resolver's error. */
  readonly cause?: Error | undefined;
}

export interface ServiceResponse {
  readonly data: Record<string, unknown> | undefined;
  /** Fit for clients: they hold no address and no secret. */
  readonly errors: readonly ServiceError[];
}

export interface ServiceSchema {
  readonly schema: GraphQLSchema;
  /** Types and fields that cannot be served, spelled as in `hide`. */
  readonly unsupported: readonly string[];
  /** Whether its Subscription type is served. */
  readonly hasSubscriptions?: boolean;
  /** Those that need no config. */
  readonly finders?: readonly OwnFinder[];
  /** Why a type that one would expect to have such a finder has none, by the type's name. */
  readonly keyless?: ReadonlyMap<string, string>;
}

export interface OwnFinder {
  /** Of Query. It gives entities for the list in its one argument, whose type has the key's fields. */
  readonly field: GraphQLField<unknown, unknown>;
  /** Whether some of the type's objects come without the key, so that asking for it may fail. */
  readonly isKeyCostly: boolean;
}

/** Something that answers GraphQL and knows nothing of federation. */
export interface Service extends ServiceSchema {
  /** Rejects with a `GraphQLError` when there is no answer at all. */
  execute(request: ServiceRequest, caller: Caller): Promise<ServiceResponse>;
  /** A response for each event. A stream that fails throws a `GraphQLError`. */
  subscribe?(request: ServiceRequest, caller: Subscriber): Promise<AsyncIterable<ServiceResponse>>;
}
