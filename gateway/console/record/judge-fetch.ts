import { isJsonObject } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { MemoryAccount } from "../../../server/memory/memory-account.js";
import { Refusal } from "../../../server/refusal.js";
import { SubgraphFailure, type SubgraphResponse } from "../../executor/send-fetch.js";
import { fetchFailureCode } from "../../policies/telemetry/fetch-failure-code.js";
import type { Fault, Span } from "../api.js";

export type Verdict = Pick<Span, "outcome" | "status" | "bytes" | "faults">;

const MOST_FAULTS = 5;
const LONGEST_CODE = 100;
const LONGEST_MESSAGE = 1000;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

const decoder = new TextDecoder();

/** Parses the body only if it may hold errors, so a good response costs one search of its bytes. */
export function judgeResponse({ status, body }: SubgraphResponse, memory: MemoryAccount): Verdict {
  const bytes = body.length;
  const isPlainlyGood =
    status === 200 &&
    body[0] === OPEN_BRACE &&
    body.subarray(-3).includes(CLOSE_BRACE) &&
    !Buffer.from(body.buffer, body.byteOffset, bytes).includes('"errors"');
  if (isPlainlyGood) return { outcome: "ok", status, bytes, faults: [] };

  const { data, errors } = readResult(body, memory);
  const faults = Array.isArray(errors) ? faultsIn(errors) : [];
  // GraphQL errors under status 500 are an answer: one client's bad input can cause them.
  if (faults.length > 0 && status <= 500) return { outcome: "errors", status, bytes, faults };
  if (data && status < 300) return { outcome: "ok", status, bytes, faults };
  const code = status < 300 ? "SUBGRAPH_INVALID_RESPONSE" : "SUBGRAPH_HTTP_ERROR";
  return { outcome: "failed", status, bytes, faults: [{ code }, ...faults] };
}

/** For a fetch that got no whole response. */
export function judgeFailure(failure: unknown): Verdict {
  const outcome = fetchFailureCode(failure) === "REQUEST_CANCELLED" ? "cancelled" : "failed";
  return { outcome, status: undefined, bytes: undefined, faults: faultsOf(failure) };
}

/** Says no more than a client would be told. */
export function faultsOf(failure: unknown): Fault[] {
  if (failure instanceof Refusal) return faultsIn(failure.errors);
  const message = failure instanceof SubgraphFailure ? failure.message : undefined;
  return [{ code: fetchFailureCode(failure), message }];
}

function faultsIn(errors: readonly unknown[]): Fault[] {
  return errors.slice(0, MOST_FAULTS).map((error) => {
    const { message, extensions } = isJsonObject(error) ? error : ({} as Record<string, unknown>);
    const code = isJsonObject(extensions) ? extensions.code : undefined;
    return {
      code: typeof code === "string" ? structuredClone(code.slice(0, LONGEST_CODE)) : undefined,
      message: typeof message === "string" ? message.slice(0, LONGEST_MESSAGE) : undefined,
    };
  });
}

function readResult(body: Uint8Array, memory: MemoryAccount): Record<string, unknown> {
  const size = parsedSize(body);
  if (!memory.tryTake(size)) return {};
  try {
    const result: unknown = JSON.parse(decoder.decode(body));
    return isJsonObject(result) ? result : {};
  } catch {
    return {};
  } finally {
    memory.give(size);
  }
}
