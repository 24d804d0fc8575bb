import type { Limits } from "./limits.js";
import type { MemoryBudget } from "./memory/memory-budget.js";
import { overLimit } from "./over-limit.js";
import { Refusal } from "./refusal.js";

/** Something that lasts until it is told to stop: a subscription or a WebSocket. */
export interface Lasting {
  shutDown(): void;
}

export const SHUTTING_DOWN = Refusal.of(
  "SHUTTING_DOWN",
  "The server is shutting down. Connect again.",
  503,
);

/** Counts what a server is working on, so as to bound it and to wait for its end. */
export class Traffic {
  /**
   * - `leaving`: `/ready` is off, and each answer closes its connection.
   * - `draining`: requests are still served, but nothing lasting starts.
   */
  state: "open" | "leaving" | "draining" | "closed" = "open";
  readonly subscriptions = new Set<Lasting>();
  readonly sockets = new Set<Lasting>();
  /** WebSockets whose `connection_init` has yet to be accepted, oldest first. */
  readonly unadmitted = new Set<Lasting & { refuse(refusal: Refusal): void }>();
  private requests = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly memory: MemoryBudget,
  ) {}

  /** Throws a `Refusal` if there is no room. Otherwise `endRequest` must follow. */
  startRequest(): void {
    if (this.state === "closed") throw SHUTTING_DOWN;
    if (this.requests >= this.limits.max_requests_in_flight) {
      throw overLimit("max_requests_in_flight", this.limits);
    }
    this.requests++;
  }

  endRequest(): void {
    this.requests--;
    // Not at once: a batch gives up its place just before its entries take theirs.
    if (this.onIdle) queueMicrotask(this.checkIdle.bind(this));
  }

  /** Adds to `subscriptions` or `sockets`, or throws a `Refusal` if there is no room. */
  add(group: Set<Lasting>, member: Lasting): void {
    this.checkRoom(group);
    group.add(member);
  }

  checkRoom(group: Set<Lasting>): void {
    if (this.state === "draining" || this.state === "closed") throw SHUTTING_DOWN;
    if (group.size >= this.limits.max_streams) throw overLimit("max_streams", this.limits);
    if (!this.memory.hasRoomForStream()) throw this.memory.refusal;
  }

  remove(group: Set<Lasting>, member: Lasting): void {
    group.delete(member);
    this.checkIdle();
  }

  /** Stops all that lasts. */
  startDraining(): void {
    this.state = "draining";
    const lasting = [...this.unadmitted, ...this.sockets, ...this.subscriptions];
    for (const member of lasting) member.shutDown();
  }

  /** Resolves when nothing is left, or after `timeoutMs`. */
  whenIdle(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(0, timeoutMs));
      this.onIdle = (): void => {
        clearTimeout(timer);
        resolve();
      };
      this.checkIdle();
    });
  }

  private checkIdle(): void {
    if (this.requests + this.subscriptions.size + this.sockets.size === 0) this.onIdle?.();
  }
}
