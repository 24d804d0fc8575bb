import type { Refusal } from "../../server/refusal.js";
import { beforeStackTrace } from "../executor/fetching/without-stack-traces.js";
import { SubgraphFailure } from "../executor/send-fetch.js";
import type { SubgraphSettings } from "./subgraph-settings.js";

// Each way in which a subgraph can fail to answer. Clients read these messages.

export function unavailable(subgraph: string, cause?: unknown): SubgraphFailure {
  const message = `The connection to the subgraph "${subgraph}" failed.`;
  return new SubgraphFailure("SUBGRAPH_UNAVAILABLE", message, { cause });
}

export function timedOut(subgraph: string): SubgraphFailure {
  return overLimit("SUBGRAPH_TIMEOUT", subgraph, "did not answer in time", "timeout");
}

export function tooLarge(subgraph: string): SubgraphFailure {
  const what = "sent too large a response";
  return overLimit("SUBGRAPH_RESPONSE_TOO_LARGE", subgraph, what, "max_response_size");
}

export function overloaded(subgraph: string): SubgraphFailure {
  return overLimit("SUBGRAPH_OVERLOADED", subgraph, "has too many requests waiting", "max_queued");
}

export function circuitOpen(subgraph: string): SubgraphFailure {
  const what = "keeps failing, and is not being called for now";
  return overLimit("SUBGRAPH_CIRCUIT_OPEN", subgraph, what, "circuit_breaker");
}

export function invalidResponse(subgraph: string, what: string, cause?: unknown): SubgraphFailure {
  const message = `The subgraph "${subgraph}" sent ${what}.`;
  return new SubgraphFailure("SUBGRAPH_INVALID_RESPONSE", message, { cause });
}

export function httpError(subgraph: string, status: number): SubgraphFailure {
  const message = `The subgraph "${subgraph}" answered with HTTP status ${status}.`;
  return new SubgraphFailure("SUBGRAPH_HTTP_ERROR", message);
}

/** Unauthorized and Forbidden. A client should not take these for an outage, and try again. */
const REFUSALS = new Set([4401, 4403]);

/** The reason is the subgraph's own text, with no code, so `errors.messages` may hide it. */
export function closedSocket(
  { name, errors }: SubgraphSettings,
  closeCode: number,
  reason: string,
): SubgraphFailure {
  const cause = new Error(`The WebSocket closed with code ${closeCode}. ${reason}`.trim());
  const shown = errors.messages === "all" ? beforeStackTrace(reason) : "";
  const [code, what] = REFUSALS.has(closeCode)
    ? ["SUBGRAPH_ERROR", "refused the subscription"]
    : ["SUBGRAPH_UNAVAILABLE", "ended the subscription"];
  if (!shown && !REFUSALS.has(closeCode)) return unavailable(name, cause);
  const message = `The subgraph "${name}" ${what} with close code ${closeCode}${shown ? `: ${shown}` : "."}`;
  return new SubgraphFailure(code, message, { cause });
}

export function noMemory({ message }: Refusal): SubgraphFailure {
  return new SubgraphFailure("MEMORY_EXHAUSTED", message, { setting: "limits.max_memory" });
}

export function cancelled(): SubgraphFailure {
  return new SubgraphFailure("REQUEST_CANCELLED", "The client left before the answer was ready.");
}

function overLimit(code: string, subgraph: string, what: string, key: string): SubgraphFailure {
  const setting = `subgraphs.${subgraph}.${key}`;
  const message = `The subgraph "${subgraph}" ${what}. The setting is "${setting}".`;
  return new SubgraphFailure(code, message, { setting });
}
