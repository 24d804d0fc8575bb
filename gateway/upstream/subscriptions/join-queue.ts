import { hash } from "node:crypto";
import { remember } from "../../../common/remember.js";
import { Cancellation } from "../../../server/cancellation.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import { cancelled } from "../failures.js";
import { isForOneClient } from "../headers/is-for-one-client.js";
import type { SendUpstream, UpstreamRequest } from "../upstream-request.js";

const GATHER_MS = 5;

interface Waiter {
  readonly request: UpstreamRequest;
  /** Set while its request is on its way. */
  flight: { readonly cancellation: Cancellation; waiting: number } | undefined;
  resolve(response: SubgraphResponse): void;
  reject(failure: unknown): void;
}

/**
 * Sends the joins of subscriptions' events to one subgraph, a bounded number at a time. The rest
 * wait, and none is refused: a subscription joins one event at a time, which bounds the queue.
 *
 * Joins with the same body and headers that wait together become one request. None takes the answer
 * of a request that is already on its way, since that may have been read before its event happened.
 */
export class JoinQueue {
  /** By key, oldest first. */
  private readonly waiting = new Map<string, Set<Waiter>>();
  private inFlight = 0;
  private isScheduled = false;
  private unshared = 0;

  constructor(
    private readonly most: number,
    private readonly sendNow: SendUpstream,
  ) {}

  send(request: UpstreamRequest): Promise<SubgraphResponse> {
    return this.wait(keyOf(request), request);
  }

  private wait(key: string, request: UpstreamRequest): Promise<SubgraphResponse> {
    let leave: () => void;
    return new Promise<SubgraphResponse>((resolve, reject) => {
      const waiter: Waiter = { request, flight: undefined, resolve, reject };
      const group = remember(this.waiting, key, () => new Set()).add(waiter);
      leave = () => {
        const { flight } = waiter;
        group.delete(waiter);
        if (!flight && group.size === 0) this.waiting.delete(key);
        if (flight && --flight.waiting === 0) flight.cancellation.cancel();
        reject(cancelled());
      };
      request.cancellation?.add(leave);
      this.schedule();
    }).finally(() => request.cancellation?.remove(leave));
  }

  /** Subscribers hear of one event on their own sockets, so a short wait gathers many. */
  private schedule(): void {
    if (this.isScheduled || this.waiting.size === 0) return;
    this.isScheduled = true;
    if (this.inFlight === 0) setImmediate(this.dispatch);
    else setTimeout(this.dispatch, GATHER_MS);
  }

  private readonly dispatch = (): void => {
    this.isScheduled = false;
    for (const [key, group] of this.waiting) {
      if (this.inFlight >= this.most) break;
      this.waiting.delete(key);
      void this.fly(group);
    }
  };

  private async fly(group: Set<Waiter>): Promise<void> {
    const [first] = group as Iterable<Waiter> as [Waiter];
    const flight = { cancellation: new Cancellation(), waiting: group.size };
    for (const waiter of group) waiter.flight = flight;
    this.inFlight++;
    try {
      const response = await this.sendNow({ ...first.request, cancellation: flight.cancellation });
      const isPersonal = isForOneClient(response);
      for (const waiter of group) {
        if (waiter === first || !isPersonal) waiter.resolve(response);
        else this.wait(String(this.unshared++), waiter.request).then(waiter.resolve, waiter.reject);
      }
    } catch (failure) {
      for (const waiter of group) waiter.reject(failure);
    } finally {
      this.inFlight--;
      this.schedule();
    }
  }
}

/** A trace's context differs for every request, and does not change the answer. */
function keyOf({
  body,
  headers: { traceparent, tracestate, ...headers },
}: UpstreamRequest): string {
  return `${hash("sha256", body, "base64")} ${JSON.stringify(headers)}`;
}
