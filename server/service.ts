import type { IncomingHttpHeaders } from "node:http";
import type { Cancellation } from "./cancellation.js";
import type { MemoryAccount, Subaccount } from "./memory/memory-account.js";
import type { Reserve } from "./memory/memory-budget.js";
import type { Refusal } from "./refusal.js";
import type { ClientFile } from "./uploads/upload.js";

/** What stands behind the transports: the gateway, or a kit subgraph. */
export interface Service {
  /** Rejects with a `Refusal` when the request is not executed at all. */
  handle(request: ClientRequest): Promise<Reply>;
  /** Caches of its own, for the server to count against `limits.max_memory`. */
  readonly caches?: readonly Reserve[];
  /** Whether `/ready` may say yes. Rejecting is a no. */
  isReady?(): boolean | Promise<boolean>;
  /** Hears of a request or a WebSocket that was refused before it came to `handle`. */
  onRefused?(refusal: Refusal, caller: Caller): void;
  /**
   * Judges a WebSocket at its `connection_init`, and resolves to the `Date.now()` at which its
   * credentials expire, if they do. A `Refusal` with status 401 or 403 closes it as forbidden.
   */
  readonly onConnect?: ((peer: Peer) => Promise<number | undefined>) | undefined;
  /** The part of an init payload that will be read. Without it, all of the payload is kept. */
  readonly trimConnectionParams?: ((params: ConnectionParams) => ConnectionParams) | undefined;
}

export type ConnectionParams = Readonly<Record<string, unknown>>;

/** What all requests on a WebSocket have in common. */
export type Peer = Pick<ClientRequest, "headers" | "address" | "connectionParams">;

/** What is known of a request before its body is read. */
export type Caller = Pick<ClientRequest, "id" | "headers" | "address" | "http">;

export interface HttpDetails {
  readonly method: string;
  /** The path and the query string. */
  readonly url: string;
  /** Such as `1.1`. */
  readonly version: string;
  /** Whether it came over TLS. */
  readonly isSecure?: boolean;
  /** The status of a refusal that has none of its own. It depends on the media type. */
  readonly refusalStatus: number;
}

/** One GraphQL request, whichever transport it came by. */
export interface ClientRequest {
  readonly id: string;
  /** Absent when the client names a persisted document. */
  readonly query: string | undefined;
  readonly documentId: string | undefined;
  readonly operationName: string | undefined;
  /** From `parseJson`. Once they are coerced, `dropInput` lets go of them. */
  variables: Readonly<Record<string, unknown>> | undefined;
  extensions: Readonly<Record<string, unknown>> | undefined;
  /** Those of a multipart request. Each also stands in the variables. */
  readonly files?: readonly ClientFile[];
  /** Absent on a WebSocket. */
  readonly http: HttpDetails | undefined;
  readonly headers: IncomingHttpHeaders;
  /** The socket's peer, whatever a proxy header claims. */
  readonly address: string | undefined;
  /** The payload of a WebSocket's `connection_init`. */
  readonly connectionParams: ConnectionParams | undefined;
  /** False over GET. */
  readonly allowsMutation: boolean;
  readonly acceptsSubscription: boolean;
  readonly acceptsDefer: boolean;
  /** The format of deferred payloads, unless it is that of 2022-08-24. */
  readonly incrementalSpec?: "v0.2" | undefined;
  /** Fires when the client leaves, or when the server has refused the request for time or memory. */
  readonly cancellation: Cancellation;
  /** Whatever grows with the request, or with a subgraph's answer to it, is counted here. */
  readonly memory: MemoryAccount;
  /** The part of `memory` that the parsed request takes. */
  readonly inputMemory: Subaccount;
  /** Sent with the reply or the refusal, one line for each pair. */
  readonly responseHeaders: [name: string, value: string][];
}

export type Reply = SingleReply | StreamReply;

export interface SingleReply {
  readonly kind: "single";
  /** A whole GraphQL response, as JSON. The server counts a string's memory, and not a buffer's. */
  readonly body: Uint8Array | string;
  /** Called once, when no socket can touch `body` any more. */
  release?(): void;
}

export interface StreamReply {
  readonly kind: "subscription" | "defer";
  /**
   * Each payload is JSON on one line. Throwing a `Refusal` ends the stream with its errors.
   * `return()` must end the source at once, even while a `next()` is waiting. It is given the
   * `Refusal` if the server has cut the stream off.
   */
  readonly payloads: AsyncIterableIterator<string>;
}
