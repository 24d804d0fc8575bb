import { Cancellation } from "./cancellation.js";
import type { Host } from "./host.js";
import { type MemoryAccount, Subaccount } from "./memory/memory-account.js";
import { overLimit } from "./over-limit.js";
import type { Refusal } from "./refusal.js";

/** About what the objects of a request take, with one connection to a subgraph. */
const REQUEST_BYTES = 12 * 1024;
/** How long work that outlives its deadline stays counted. It may never end. */
const OVERTIME_MS = 60_000;

/** What a request has on any transport: its place in flight, its memory and its deadline. */
export class RequestInFlight {
  readonly cancellation = new Cancellation();
  readonly memory: MemoryAccount;
  readonly inputMemory: Subaccount;
  private isCounted = false;
  private timer: NodeJS.Timeout | undefined;

  /** @param onAbort Tells the client at once, whatever the service is still doing. */
  constructor(
    private readonly host: Host,
    private readonly onAbort: (refusal: Refusal) => void,
  ) {
    this.memory = host.memory.open();
    this.inputMemory = new Subaccount(this.memory);
    this.memory.eviction.add(() => this.abort(host.memory.refusal));
  }

  /** Throws a `Refusal` if there is no room. Either way, `finish` must follow. */
  start(extraBytes = 0): void {
    const { traffic, memory, limits } = this.host;
    traffic.startRequest();
    this.isCounted = true;
    memory.measureReserves();
    this.memory.take(REQUEST_BYTES + extraBytes);
    const { request_timeout } = limits;
    if (request_timeout === undefined) return;
    this.timer = setTimeout(() => {
      this.abort(overLimit("request_timeout", { request_timeout }));
      this.timer = setTimeout(() => this.memory.close(), OVERTIME_MS).unref();
    }, request_timeout);
  }

  /** The answer is whole, or the subscription is open. */
  stopClock(): void {
    if (this.timer) clearTimeout(this.timer);
  }

  /** Frees its place among the requests in flight. */
  leave(): void {
    if (this.isCounted) this.host.traffic.endRequest();
    this.isCounted = false;
  }

  /** Both the service and the socket are done. */
  finish(): void {
    this.stopClock();
    this.leave();
    this.memory.close();
  }

  /** Refuses the request now, and cancels its work. */
  abort(refusal: Refusal): void {
    this.stopClock();
    this.onAbort(refusal);
    this.cancellation.cancel(refusal);
    this.leave();
  }
}

/** About the bytes that parsed headers take. A client can send a thousand lines. */
export function headersSize(rawHeaders: readonly string[]): number {
  let size = 0;
  for (const text of rawHeaders) size += 64 + text.length;
  return size;
}
