import type { Logger } from "../../common/logger.js";
import type { Operation } from "../../server/document/operation.js";
import type { Refusal } from "../../server/refusal.js";
import type { Caller, Peer, Reply } from "../../server/service.js";
import type { Observed } from "../../server/telemetry/observer.js";
import type { Denial } from "../operation/denial.js";
import type { Plan } from "../planner/plan.js";
import type { Supergraph } from "../supergraph/supergraph.js";
import type { SendUpstream, UpstreamRequest } from "../upstream/upstream-request.js";

/**
 * A feature that the config switches on. The pipeline calls only the hooks that a policy has, so
 * one that is off costs nothing. A hook refuses the request by throwing a `Refusal`.
 */
export interface Policy {
  /** Before a supergraph starts to serve. Throwing refuses it. */
  onSupergraph?(supergraph: Supergraph): void;
  /** Whether `/ready` may say yes. */
  isReady?(): boolean | Promise<boolean>;
  /**
   * At a WebSocket's `connection_init`. A 401 or 403 closes the socket as forbidden, and so does
   * the passing of the `Date.now()` that this resolves to.
   */
  onConnect?(peer: Peer): Promise<number | undefined>;
  /** For a request or a WebSocket that the server refused before it became an exchange. */
  onRefused?(refusal: Refusal, caller: Caller): void;
  /** Before the document is parsed. */
  onRequest?(exchange: Exchange): void | Promise<void>;
  /** After validation and variable coercion, before planning. */
  onOperation?(exchange: Exchange, operation: Operation): void | Promise<void>;
  /** Stands around every subgraph request of the exchange. The first policy is outermost. */
  wrapFetch?(exchange: Exchange, next: SendUpstream): SendUpstream;
  /** Set if `wrapFetch` neither keeps nor shares a body, which may then be the execution's memory. */
  readonly onlyWatchesFetches?: boolean;
  /** Set if `wrapFetch` may treat equal requests of two clients differently. */
  readonly fetchesPerClient?: boolean;
  /** Before a subscription to a subgraph opens. May return another request to send instead. */
  onSubscribe?(
    exchange: Exchange,
    request: UpstreamRequest,
  ): UpstreamRequest | undefined | Promise<UpstreamRequest | undefined>;
  /** Judges a running subscription again, on a new supergraph. Throwing ends it. */
  onReload?(exchange: Exchange, operation: Operation): void | Promise<void>;
  /** May return another reply to send instead. */
  onReply?(exchange: Exchange, reply: Reply): Reply | undefined | Promise<Reply | undefined>;
  /** Once for every exchange: when it was answered or refused, or when its stream ended. */
  onEnd?(exchange: Exchange, failure: unknown): void;
  close?(): void | Promise<void>;
}

/** One client request on its way through the gateway. */
export interface Exchange extends Observed {
  /** The graph that was current when the request came. Only a subscription moves on to another. */
  supergraph: Supergraph;
  /** The gateway's own logger: add `requestId` to what you log. */
  readonly logger: Logger;
  /** The document's text. Persisted documents set it. */
  query: string | undefined;
  /** From a verified token. */
  claims: Readonly<Record<string, unknown>> | undefined;
  /** The claim that holds that token's scopes, if its provider has its own. */
  scopesClaim?: string;
  /** The client's headers that claims are read from. Absent if that is not known. */
  claimSources?: readonly string[];
  /** Whether the gateway would answer a client with other claims differently. */
  needsClaims?: boolean;
  /** When that token expires, as `Date.now()` counts. */
  tokenExpiresAt?: number;
  /** The operation's estimated cost. Set when cost is measured. */
  cost?: number;
  /** Coerced, with defaults. Set before `onOperation`. */
  variables: Readonly<Record<string, unknown>>;
  denied: Denial | undefined;
  /** Of these `@policy` names, those that the client meets. Without it, the client meets none. */
  decidePolicies?: (names: readonly string[]) => Promise<ReadonlySet<string>>;
  /** The `@override` labels that are on for this request. */
  labels: ReadonlySet<string> | undefined;
  plan: Plan | undefined;
  /** Whether `onEnd` has been called. */
  isEnded: boolean;
}
