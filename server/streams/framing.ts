import { stringifyJson } from "../../common/json.js";
import type { Refusal } from "../refusal.js";
import { SHUTTING_DOWN } from "../traffic.js";

/** How a protocol lays a stream's payloads out in an HTTP response. */
export interface Framing {
  readonly contentType: string;
  /** Set if it carries deferred payloads in another format than that of 2022-08-24. */
  readonly incrementalSpec?: "v0.2";
  readonly start: string;
  /** Keeps proxies from closing a quiet stream. */
  readonly heartbeat: string | undefined;
  next(payload: string): string;
  end(refusal: Refusal | undefined): string;
}

/** The status of a refusal that ends a stream because the server behind this one failed. */
export const SOURCE_FAILED = 502;

/** Server-sent events, as in the distinct-connections mode of graphql-sse. */
export const EVENTS: Framing = {
  contentType: "text/event-stream; charset=utf-8",
  start: ":\n\n",
  heartbeat: ":\n\n",
  // In JSON a line break can only be white space, but here it would end the event's data.
  next: (payload) => `event: next\ndata: ${payload.replace(/[\r\n]/g, " ")}\n\n`,
  end(refusal) {
    const errors = refusal ? EVENTS.next(stringifyJson({ errors: refusal.errors })) : "";
    // A client connects again if the stream ends without "complete".
    const isCutOff = refusal === SHUTTING_DOWN || refusal?.status === SOURCE_FAILED;
    return isCutOff ? errors : `${errors}event: complete\ndata:\n\n`;
  },
};

const BOUNDARY = "\r\n--graphql";
const LAST = "--\r\n";

// Clients act on a part when they see the boundary after it, so the two are sent together.
function part(json: string): string {
  return `\r\ncontent-type: application/json\r\n\r\n${json}${BOUNDARY}`;
}

/** Apollo's multipart protocol for subscriptions. */
export const SUBSCRIPTION_PARTS: Framing = {
  contentType: 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0',
  start: BOUNDARY + part("{}"),
  heartbeat: part("{}"),
  next: (payload) => part(`{"payload":${payload}}`),
  end: (refusal) =>
    refusal ? part(stringifyJson({ payload: null, errors: refusal.errors })) + LAST : LAST,
};

/** Incremental delivery for `@defer`. */
export const DEFER_PARTS: Framing = {
  contentType: 'multipart/mixed;boundary="graphql";deferSpec=20220824',
  start: BOUNDARY,
  heartbeat: undefined,
  next: part,
  end: (refusal) =>
    refusal ? part(stringifyJson({ errors: refusal.errors, hasNext: false })) + LAST : LAST,
};

/** The same, for the payloads that graphql-js 17 introduced. */
export const INCREMENTAL_PARTS: Framing = {
  ...DEFER_PARTS,
  contentType: 'multipart/mixed;boundary="graphql";incrementalSpec=v0.2',
  incrementalSpec: "v0.2",
};
