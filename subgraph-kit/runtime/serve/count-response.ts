/**
 * Counts a response in the step that makes its text. The server counts it some promises later, and
 * by then all that became ready in the same turn would have been made, with no limit.
 */
import type { Memory } from "../../../server/memory/memory-account.js";

/** Shorter texts take little more than their request has already counted. */
const LARGE_TEXT = 16 * 1024;

/** A large answer becomes bytes, which count until its request ends. */
export function countedAnswer(text: string, memory: Memory): Uint8Array | string {
  if (text.length < LARGE_TEXT) return text;
  memory.take(Buffer.byteLength(text));
  return Buffer.from(text);
}

export function countedEvent(text: string, memory: Memory): string {
  const { length } = text;
  if (length < LARGE_TEXT) return text;
  memory.take(length);
  setImmediate(() => memory.give(length));
  return text;
}
