import { isJsonObject, jsonIn, stringifyJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { MemoryAccount } from "../../../server/memory/memory-account.js";
import { memberText } from "./member-text.js";

/** A GraphQL response in the subgraph's own bytes, so that numbers keep their digits. */
export interface SubgraphEvent {
  readonly body: Buffer;
  /** The subgraph ended the subscription with the errors in `body`. */
  isFatal: boolean;
}

interface Source {
  pause(): void;
  resume(): void;
}

/** With this many events waiting, the connection is not read, so the rest wait at the subgraph. */
const MOST_WAITING = 16;
/** About what a waiting event takes besides its bytes. */
const EVENT_BYTES = 256;
/** A server that gives up sends its errors and "complete" together. */
const TOGETHER_MS = 50;

/**
 * The events that a subgraph has sent and the client has not had yet, and then how the stream ended.
 * It is no generator, since one that waits keeps its last value, and most subscriptions are quiet.
 */
export class EventQueue {
  /** The connection, once it can be paused. */
  source: Source | undefined;
  private readonly events: SubgraphEvent[] = [];
  private ending: { readonly failure?: Error } | undefined;
  private wake: (() => void) | undefined;
  /** The last event, if it has errors and no data. Before "complete", that is a failure. */
  private suspect: SubgraphEvent | undefined;
  /** Of the event that is being joined. */
  private takenBytes = 0;

  constructor(private readonly memory: MemoryAccount) {}

  get isEnded(): boolean {
    return this.ending !== undefined;
  }

  push(json: string, isFatal = false): void {
    if (this.ending || !this.memory.tryTake(EVENT_BYTES + Buffer.byteLength(json))) return;
    const event = { body: Buffer.from(json), isFatal };
    this.suspect = !isFatal && hasOnlyErrors(json) ? event : undefined;
    if (this.events.push(event) >= MOST_WAITING) this.source?.pause();
    if (isFatal) this.end();
    else this.wake?.();
  }

  /** Ends the stream with whatever the subgraph gave as the cause: errors, one error, or text. */
  pushCause(cause: string): void {
    const bytes = parsedSize(Buffer.from(cause));
    if (this.memory.tryTake(bytes)) this.push(errorsOfCause(cause), true);
    this.memory.give(bytes);
  }

  complete(): void {
    if (this.ending) return;
    const { suspect } = this;
    if (suspect && suspect === this.events.at(-1)) suspect.isFatal = true;
    else if (suspect) this.push(suspect.body.toString(), true);
    this.end();
  }

  /** The events that are waiting still come first. */
  end(failure?: Error): void {
    this.ending ??= { failure };
    this.wake?.();
  }

  /** The next event, or nothing at the end. Rejects if the stream failed. */
  async take(): Promise<SubgraphEvent | undefined> {
    this.memory.give(this.takenBytes);
    this.takenBytes = 0;
    while (this.events.length === 0 && !this.ending) await this.change();
    // Some servers go on after such an event, so it is held only briefly.
    if (!this.ending && this.events[0] === this.suspect) await this.change(TOGETHER_MS);

    const event = this.events.shift();
    if (!event && this.ending?.failure) throw this.ending.failure;
    if (event) this.takenBytes = EVENT_BYTES + event.body.length;
    if (this.events.length === 0) this.source?.resume();
    return event;
  }

  private change(timeout?: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      if (timeout) setTimeout(resolve, timeout);
    });
  }
}

function hasOnlyErrors(json: string): boolean {
  if (!json.includes('"errors"') || memberText(json, "data") !== undefined) return false;
  return (memberText(json, "errors") ?? "null").trim() !== "null";
}

/** A GraphQL response, from whatever a server gives as a failure's cause: errors, one error, or text. */
function errorsOfCause(cause: string): string {
  const value = jsonIn(cause) ?? cause;
  const errors = isJsonObject(value)
    ? (value.errors ?? { message: value.reason ?? value.error, ...value })
    : value;
  const list = Array.isArray(errors) ? errors : [errors];
  return stringifyJson({ errors: list.length > 0 ? list : [{}] });
}
