import type { Cancellation } from "../../../../server/cancellation.js";
import type { EventJoiner, Joined } from "../event-joiner.js";
import type { Feed } from "../feed.js";
import type { Reader, SharedEvent, SharedStream } from "./shared-stream.js";
import { joinKey } from "./sharing-keys.js";

const BYTES_PER_CHARACTER = 2;

/** One client's place on a shared stream. The first to come to an event joins it for the others. */
export class Subscriber implements Feed, Reader {
  position = 0;
  private hasEvent = false;
  private failure: unknown;
  private onChange: (() => void) | undefined;

  constructor(
    private readonly stream: SharedStream,
    private readonly stop: Cancellation,
  ) {
    stream.add(this);
    stop.add(() => {
      stream.remove(this);
      this.wake();
    });
  }

  async take(): Promise<SharedEvent | undefined> {
    const { stream, stop } = this;
    while (!stop.cancelled) {
      if (this.failure) throw this.failure;
      if (this.hasEvent) stream.pass(this);
      const event = stream.eventFor(this);
      this.hasEvent = event !== undefined;
      if (event) return event;
      if (stream.ending?.failure) throw stream.ending.failure;
      if (stream.ending) break;
      stream.demand();
      await new Promise<void>((resolve) => {
        this.onChange = resolve;
      });
    }
    return undefined;
  }

  async join(event: SharedEvent, joiner: EventJoiner): Promise<string | undefined> {
    if (joiner.isPerClient) return (await joiner.join(event.body)).payload;
    const key = joinKey(joiner);
    while (!this.stop.cancelled) {
      const begun = event.joins.get(key);
      if (!begun) return this.lead(event, key, joiner);
      const joined = await begun;
      if (!joined) continue;
      if (joined.isForOneClient) return (await joiner.join(event.body)).payload;
      joiner.exchange.errorCount += joined.errorCount;
      return joined.payload;
    }
    return undefined;
  }

  wake(): void {
    this.onChange?.();
    this.onChange = undefined;
  }

  cutOff(failure: unknown): void {
    this.failure = failure;
    this.wake();
  }

  private async lead(
    event: SharedEvent,
    key: string,
    joiner: EventJoiner,
  ): Promise<string | undefined> {
    const joining = this.joinForAll(event, key, joiner);
    event.joins.set(key, joining);
    return (await joining)?.payload;
  }

  /** A client that leaves takes its fetches with it, so then another has to begin again. */
  private async joinForAll(
    event: SharedEvent,
    key: string,
    joiner: EventJoiner,
  ): Promise<Joined | undefined> {
    try {
      const joined = await joiner.join(event.body);
      this.stream.grow(event, BYTES_PER_CHARACTER * joined.payload.length);
      if (!this.stop.cancelled) return joined;
    } catch (failure) {
      if (!this.stop.cancelled) throw failure;
    }
    event.joins.delete(key);
    return undefined;
  }
}
