import { codeOf } from "../../../server/telemetry/outcome.js";
import { SubgraphFailure } from "../../executor/send-fetch.js";

export function fetchFailureCode(failure: unknown): string {
  return failure instanceof SubgraphFailure ? failure.code : codeOf(failure);
}
