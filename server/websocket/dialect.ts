import type { Refusal } from "../refusal.js";
import type { ConnectionParams } from "../service.js";

/** The older protocol's clients may number their operations. */
export type OperationId = string | number;

/** What a client may say, in either protocol. */
export type ClientMessage =
  | { readonly type: "connection_init"; readonly payload?: ConnectionParams | null }
  | { readonly type: "subscribe"; readonly id: OperationId; readonly payload: unknown }
  | { readonly type: "complete"; readonly id: OperationId }
  | { readonly type: "ping" | "pong"; readonly payload?: unknown }
  | { readonly type: "connection_terminate" };

/** A message about one operation. Its payload is JSON. */
export type OperationMessage = readonly [type: string, payload?: string];

/** What differs between the two protocols that carry GraphQL over a WebSocket. */
export interface Dialect {
  readonly subprotocol: string;
  /** The type of a message that carries a result. */
  readonly next: string;
  /** Whether an operation may come before `connection_init`, or take a running one's id. */
  readonly isLenient: boolean;
  /** A message that tells a quiet connection's client that the server is still there. */
  readonly keepAlive?: string;
  /** Throws if the parsed JSON is nothing that a client may send. */
  read(message: unknown): ClientMessage;
  /** The messages that end an operation with these errors. */
  failure(refusal: Refusal): readonly OperationMessage[];
  /** A message to send before the socket is closed for this reason. */
  connectionError?(refusal: Refusal): string;
}
