import type { IncomingHttpHeaders } from "node:http";
import type { GraphQLSchema } from "graphql";
import { z } from "zod";
import type { Logger } from "../../common/logger.js";

/** An executable schema, with what `serveSubgraph` takes beside one. */
export interface LocalSchema {
  readonly schema: GraphQLSchema;
  /** Makes each request's context. Without it, the context is the request. */
  context?(request: LocalRequest): unknown;
  readonly [setting: string]: unknown;
}

export interface LocalRequest {
  readonly requestId: string;
  readonly logger: Logger;
  /** What the gateway's header rules gave. */
  readonly headers: IncomingHttpHeaders;
  readonly connectionParams: Readonly<Record<string, unknown>> | undefined;
  /** Aborts when the gateway no longer waits for the answer. */
  readonly signal: AbortSignal;
  addResponseHeader(name: string, value: string): void;
}

/** `subgraphs.NAME.local`, in a config that a program gives as an object. */
export const localInObjectSchema = z
  .custom<string | GraphQLSchema | LocalSchema>(
    (local) => typeof local === "string" || isSchema(local) || isSchema(Object(local).schema),
    { error: "expected the path of a folder, a GraphQLSchema, or { schema, context }" },
  )
  .transform((local) => (isSchema(local) ? ({ schema: local } as LocalSchema) : local));

/** By its tag, so that one from another copy of graphql gets that library's own explanation. */
function isSchema(value: unknown): value is GraphQLSchema {
  return Object.prototype.toString.call(value) === "[object GraphQLSchema]";
}
