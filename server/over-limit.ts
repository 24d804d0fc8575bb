import type { Limits } from "./limits.js";
import { Refusal } from "./refusal.js";

interface Wording {
  readonly code: string;
  readonly status?: number;
  message(limit: number): string;
}

const WORDINGS: Record<keyof Limits, Wording> = {
  max_request_size: {
    code: "REQUEST_TOO_LARGE",
    status: 413,
    message: (limit) => `The request is larger than ${limit} bytes.`,
  },
  request_body_timeout: {
    code: "REQUEST_TIMEOUT",
    status: 408,
    message: (limit) => `The request's body did not arrive within ${limit} ms.`,
  },
  request_timeout: {
    code: "DEADLINE_EXCEEDED",
    status: 504,
    message: (limit) => `The request was not answered within ${limit} ms.`,
  },
  max_memory: {
    code: "MEMORY_EXHAUSTED",
    status: 503,
    message: (limit) => `The server has no room for this in its ${limit} bytes.`,
  },
  max_tokens: {
    code: "TOO_MANY_TOKENS",
    message: (limit) => `The document has more than ${limit} tokens.`,
  },
  max_depth: {
    code: "TOO_DEEP",
    message: (limit) => `The document or its variables are nested more than ${limit} deep.`,
  },
  max_fields: {
    code: "TOO_MANY_FIELDS",
    message: (limit) => `The operation has more than ${limit} fields with its fragments expanded.`,
  },
  max_planning_work: {
    code: "TOO_MUCH_WORK",
    message: (limit) => `The operation takes more than ${limit} steps to validate and plan.`,
  },
  max_requests_in_flight: {
    code: "OVERLOADED",
    status: 503,
    message: (limit) => `The server is already working on ${limit} requests.`,
  },
  max_streams: {
    code: "TOO_MANY_STREAMS",
    status: 503,
    message: (limit) => `The server already has ${limit} streams open.`,
  },
  max_operations_per_connection: {
    code: "TOO_MANY_OPERATIONS",
    message: (limit) => `The connection already has ${limit} operations open.`,
  },
  max_stream_buffer: {
    code: "CLIENT_TOO_SLOW",
    message: (limit) => `The stream was cut off: more than ${limit} bytes waited for the client.`,
  },
};

/** The refusal for passing one of the limits, with its code and the name of its setting. */
export function overLimit<Key extends keyof Limits>(
  key: Key,
  limits: Record<Key, number>,
): Refusal {
  const { code, message, status } = WORDINGS[key];
  return Refusal.overLimit(code, message(limits[key]), `limits.${key}`, status);
}
