import type { Cancellation } from "../../../server/cancellation.js";
import type { MemoryAccount } from "../../../server/memory/memory-account.js";
import type { Route } from "../routes/route.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import type { HeaderMap } from "../upstream-request.js";
import type { EventQueue } from "./event-queue.js";

/** What a protocol needs to subscribe to a subgraph. */
export interface Subscription {
  readonly settings: SubgraphSettings;
  readonly origin: string;
  readonly route: Route | undefined;
  readonly path: string;
  readonly headers: HeaderMap;
  /** `{"query":…,"variables":…}`. */
  readonly body: Buffer;
  readonly initPayload: unknown;
  /** Pays for the connection and for what is being received. */
  readonly memory: MemoryAccount;
  readonly events: EventQueue;
  /** Closes the connection at once. It fires in the end, however the subscription went. */
  readonly closing: Cancellation;
  /** To call when the subgraph has accepted the connection, which stops the timeout. */
  onOpen(): void;
  /** Does nothing once the stream has ended. */
  fail(cause: unknown): void;
}

/** Opens the connection, and feeds `events` from it. Throwing is the same as `fail`. */
export type SubscriptionProtocol = (subscription: Subscription) => void | Promise<void>;
