/**
 * One subscription to a subgraph, read by many clients.
 *
 * Events are numbered, and stay in a backlog until every reader has passed them. The subgraph is
 * read as fast as the fastest reader asks, so nobody waits for a slow one. When the backlog has
 * grown too large, the readers at its far end are cut off.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { Cancellation } from "../../../../server/cancellation.js";
import type { MemoryAccount } from "../../../../server/memory/memory-account.js";
import { overLimit } from "../../../../server/over-limit.js";
import type { EventQueue, SubgraphEvent } from "../../../upstream/subscriptions/event-queue.js";
import type { Joined } from "../event-joiner.js";

/** About what an event in the backlog takes besides its bytes. */
const EVENT_BYTES = 512;
/** A reader may be this many large events behind, as long as memory is not short. */
const USUAL_BACKLOG = 16;
const LEAST_BACKLOG = 2;
/** A stream that is evicted takes all of its readers with it, so the slow ones go well before. */
const MOST_OF_BUDGET = 1 / 8;

export interface SharedEvent extends SubgraphEvent {
  /** By `joinKey`. One resolves to nothing if the subscriber that began it has left. */
  readonly joins: Map<string, Promise<Joined | undefined>>;
  /** How many readers have yet to pass it. */
  readers: number;
  bytes: number;
}

export interface Reader {
  /** The number of the first event that it has not passed. */
  position: number;
  /** There is a new event, or the stream has ended. */
  wake(): void;
  /** It has been removed. */
  cutOff(failure: unknown): void;
}

export class SharedStream {
  /** Fires when the last reader has gone. */
  readonly closing = new Cancellation();
  /** Set once there will be no more events. */
  ending: { readonly failure?: unknown } | undefined;
  private readonly source: EventQueue;
  private readonly readers = new Set<Reader>();
  private readonly backlog: SharedEvent[] = [];
  /** The number of the backlog's first event. */
  private first = 0;
  private backlogBytes = 0;
  private isPulling = false;

  constructor(
    private readonly memory: MemoryAccount,
    private readonly mostBytes: number,
    subscribe: (stop: Cancellation) => EventQueue,
  ) {
    this.source = subscribe(this.closing);
    memory.eviction.add(() => this.cutOff(memory.budget.refusal, () => true));
  }

  /** Whether a new reader could still get events from it. */
  get isOpen(): boolean {
    return !this.source.isEnded;
  }

  add(reader: Reader): void {
    reader.position = this.first + this.backlog.length;
    this.readers.add(reader);
  }

  remove(reader: Reader): void {
    if (!this.readers.delete(reader)) return;
    while (this.eventFor(reader)) this.pass(reader);
    if (this.readers.size > 0) return;
    this.closing.cancel();
    this.memory.close();
  }

  eventFor({ position }: Reader): SharedEvent | undefined {
    return this.backlog[position - this.first];
  }

  /** The reader is done with its event. */
  pass(reader: Reader): void {
    const event = this.eventFor(reader) as SharedEvent;
    reader.position++;
    if (--event.readers > 0) return;
    // Readers pass events in order, so this is the oldest.
    this.backlog.shift();
    this.first++;
    this.backlogBytes -= event.bytes;
    this.memory.give(event.bytes);
  }

  /** Counts what the event keeps alive, such as a join's result. */
  grow(event: SharedEvent, bytes: number): void {
    if (event.readers === 0) return;
    event.bytes += bytes;
    this.backlogBytes += bytes;
    this.memory.tryTake(bytes);
    while (this.isTooLong()) {
      const { first, mostBytes: max_stream_buffer } = this;
      const refusal = overLimit("max_stream_buffer", { max_stream_buffer });
      this.cutOff(refusal, ({ position }) => position === first);
    }
  }

  /** A reader has had every event, and waits for another. */
  demand(): void {
    if (!this.isPulling) void this.pull();
  }

  private isTooLong(): boolean {
    const { backlog, backlogBytes, memory } = this;
    if (backlogBytes > memory.budget.limit * MOST_OF_BUDGET) return backlog.length > LEAST_BACKLOG;
    return backlogBytes > this.mostBytes && backlog.length > USUAL_BACKLOG;
  }

  private async pull(): Promise<void> {
    this.isPulling = true;
    try {
      // Each event is work for every reader, so other requests get a turn in between.
      await nextTurn();
      const event = await this.source.take();
      if (event) this.append(event);
      else this.ending = {};
    } catch (failure) {
      this.ending = { failure };
    }
    this.isPulling = false;
    for (const reader of this.readers) reader.wake();
  }

  private append({ body, isFatal }: SubgraphEvent): void {
    const event = { body, isFatal, joins: new Map(), readers: this.readers.size, bytes: 0 };
    this.backlog.push(event);
    this.grow(event, EVENT_BYTES + body.length);
  }

  private cutOff(failure: unknown, isMeant: (reader: Reader) => boolean): void {
    for (const reader of [...this.readers].filter(isMeant)) {
      this.remove(reader);
      reader.cutOff(failure);
    }
  }
}
