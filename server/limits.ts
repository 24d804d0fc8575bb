import { z } from "zod";
import { byteSize, duration, positiveDuration } from "../common/config/units.js";

const count = z.int().positive();

/** Beyond this, the recursive parts of graphql-js and of JSON could overflow the stack. */
const DEEPEST = 500;

/** The `limits` block of a config file. */
export const limitsSchema = z.strictObject({
  max_request_size: byteSize
    .prefault("2MB")
    .describe("The largest request body, after decompression, or WebSocket message."),
  request_body_timeout: duration
    .prefault("30s")
    .describe("How long a client may take to send a request's body."),
  request_timeout: positiveDuration
    .optional()
    .describe(
      "How long a request may take from its headers to its whole answer, or a subscription to " +
        "open. Without it, there is no deadline.",
    ),
  max_memory: byteSize
    .refine((size) => size >= 1024 ** 2, { error: "expected at least 1MB" })
    .optional()
    .describe(
      "What all requests, streams and caches may make one process hold. Without it, 40% of the " +
        "container's memory or of Node's heap, whichever is less.",
    ),
  max_tokens: count.default(30_000).describe("The most tokens in a document."),
  max_depth: count
    .max(DEEPEST)
    .default(100)
    .describe("The deepest nesting of a document, through its fragments, or of a variable."),
  max_fields: count
    .default(100_000)
    .describe("The most fields in an operation once its fragments are expanded."),
  max_planning_work: count
    .default(5_000_000)
    .describe("The steps that validating and planning one operation may take: about a second."),
  max_requests_in_flight: count
    .default(5000)
    .describe("The most requests that one process works on at once. More get status 503."),
  max_streams: count
    .default(10_000)
    .describe("The most open subscriptions, and the most WebSocket connections, in one process."),
  max_operations_per_connection: count
    .default(100)
    .describe("The most operations that are open at once on one WebSocket or HTTP/2 connection."),
  max_stream_buffer: byteSize
    .prefault("4MB")
    .describe("How much may wait for a client that reads slowly before its stream is cut off."),
});

export type Limits = z.output<typeof limitsSchema>;

export const DEFAULT_LIMITS: Limits = limitsSchema.parse({});
