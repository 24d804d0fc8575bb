import type { Cancellation } from "../../server/cancellation.js";
import type { ClientRequest } from "../../server/service.js";
import type { BodySink, SubgraphRequest, SubgraphResponse } from "../executor/send-fetch.js";

/** By lower-case name. A list is sent as one line for each value. */
export type HeaderMap = Readonly<Record<string, string | string[] | undefined>>;

/** A subgraph request with what the gateway adds to it. To change one, pass on a copy. */
export interface UpstreamRequest extends SubgraphRequest {
  /** What the header rules give for this client and subgraph. */
  readonly headers: HeaderMap;
  /** Ends the request early. Absent for one that must run to its end, as a mutation must. */
  readonly cancellation: Cancellation | undefined;
  /** The request that it serves. */
  readonly client: ClientRequest;
  /** Whether it completes a subscription's event. */
  readonly isJoin: boolean;
  /** Whether it is only sent to compare answers, and no client waits for it. */
  readonly isShadow?: boolean;
  /** Where the response's body may go, if only one execution will read it. */
  readonly sink?: BodySink | undefined;
  /** Set if it has files. `body` then has nulls in their places. */
  readonly form?: UpstreamForm;
}

/** A request with files, as each transport needs it. */
export interface UpstreamForm {
  /** They take the place of others of their names. */
  readonly headers: HeaderMap;
  /** The multipart body. */
  stream(): AsyncIterable<Buffer>;
  /** Puts the files into the parsed `body`. */
  attachTo(operations: unknown): void;
  /** Whether the files moved lately, or wait for the client. A subgraph is not late while they do. */
  isMoving(withinMs: number): boolean;
}

/** Rejects with a `SubgraphFailure` when no whole response arrived. Retries happen inside. */
export type SendUpstream = (request: UpstreamRequest) => Promise<SubgraphResponse>;

export const NO_HEADERS: HeaderMap = Object.freeze({});
