import type { GraphQLSchema } from "graphql";
import type { KeyPath, Place } from "../../../common/problem.js";
import type { SubgraphRequest } from "../../runtime/types.js";
import type { ServiceConfig } from "./service-config.js";

/** One service's block in `subgraph.yaml`. */
export interface ServiceEntry<Config extends ServiceConfig = ServiceConfig> {
  readonly name: string;
  readonly config: Config;
  /** The place of a value inside the block. */
  placeOf(...path: KeyPath): Place;
  resolvePath(path: string): string;
}

/** On whose behalf a service is asked. */
export type Caller = Pick<SubgraphRequest, "headers" | "logger"> & {
  readonly signal?: AbortSignal;
};

export interface ServiceRequest {
  readonly query: string;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly isMutation: boolean;
}

export interface ServiceError {
  readonly message: string;
  readonly path?: readonly unknown[] | undefined;
  readonly extensions?: Readonly<Record<string, unknown>> | undefined;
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
}

/** Something that answers GraphQL and knows nothing of federation. */
export interface Service extends ServiceSchema {
  /** Rejects with a `GraphQLError` when there is no answer at all. */
  execute(request: ServiceRequest, caller: Caller): Promise<ServiceResponse>;
}
