import type { Host, HttpFeatures, Submission } from "../host.js";
import { badRequest } from "../read-params.js";
import { Refusal } from "../refusal.js";
import type { ClientRequest, SingleReply } from "../service.js";
import { BatchEntry } from "./batch-entry.js";
import type { BatchingConfig } from "./batching-config.js";
import { mergeHeaders } from "./merge-headers.js";

const OPENING = Buffer.from("[");
const COMMA = Buffer.from(",");
const CLOSING = Buffer.from("]");

/** Takes an array of requests, which is answered with the array of their responses. */
export function batchReader({ max_entries }: BatchingConfig): HttpFeatures["readBatch"] {
  return (bodies, host, flight): Submission => {
    if (bodies.length === 0) throw badRequest("The batch has no operations.");
    if (bodies.length > max_entries) {
      const message = `The batch has more than ${max_entries} operations.`;
      throw Refusal.overLimit("BATCH_LIMIT_EXCEEDED", message, "batching.max_entries", 413);
    }
    return {
      query: undefined,
      documentId: undefined,
      operationName: undefined,
      variables: undefined,
      extensions: undefined,
      handle(batch) {
        // From here on, each entry has a place in flight and a deadline of its own.
        flight.stopClock();
        flight.leave();
        return answerAll(bodies, batch, host);
      },
    };
  };
}

async function answerAll(
  bodies: readonly unknown[],
  batch: ClientRequest,
  host: Host,
): Promise<SingleReply> {
  const entries = bodies.map((body, index) => new BatchEntry(host, batch, body, index));
  const release = (): void => {
    for (const entry of entries) entry.finish();
  };
  try {
    const answers = await Promise.all(entries.map((entry) => entry.answer()));
    batch.responseHeaders.push(...mergeHeaders(entries.map((entry) => entry.responseHeaders)));
    const parts = answers.flatMap((answer, index) => [index === 0 ? OPENING : COMMA, answer]);
    batch.memory.take(parts.reduce((size, part) => size + part.length, 0));
    return { kind: "single", body: Buffer.concat([...parts, CLOSING]), release };
  } catch (failure) {
    release();
    throw failure;
  }
}
