import { Refusal } from "../refusal.js";
import type { Observed } from "./observer.js";

export type Outcome = "ok" | "errors" | "refused" | "cancelled" | "failed";

/** How a request ended, in the same words for logs, metrics and spans. */
export function outcomeOf(observed: Observed, failure: unknown): Outcome {
  if (failure instanceof Refusal) return "refused";
  // Leaving is how a client ends a subscription.
  const left = observed.request.cancellation.cancelled;
  if (left && observed.operation?.kind !== "subscription") return "cancelled";
  if (failure !== undefined) return "failed";
  return observed.errorCount > 0 ? "errors" : "ok";
}

/** A failure's code. Its message is left out, because it may quote what the client sent. */
export function codeOf(failure: unknown): string {
  const code = failure instanceof Refusal ? failure.errors[0]?.extensions?.code : undefined;
  return typeof code === "string" ? code : "INTERNAL_SERVER_ERROR";
}

const LONGEST_NAME = 100;

/** The operation's name, which a client chooses, at a length that is safe to record. */
export function operationNameOf({ operation }: Observed): string | undefined {
  return operation?.name?.slice(0, LONGEST_NAME);
}
