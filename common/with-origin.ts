import { messageOf } from "./message-of.js";

/** The message of what a user's code threw, and the first frame of its stack that is in that code. */
export function withOrigin(thrown: unknown): string {
  // When each of a host's addresses refuses, the error itself has no message.
  const error = thrown instanceof AggregateError && !thrown.message ? thrown.errors[0] : thrown;
  const frames = (error instanceof Error ? (error.stack ?? "") : "").split("\n");
  const own = frames.filter(
    (line) => /^\s+at .*[\\/]/.test(line) && !/node:|node_modules/.test(line),
  );
  return [messageOf(error), ...own.slice(0, 1)].join("\n");
}
