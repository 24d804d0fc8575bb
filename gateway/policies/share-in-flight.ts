import { Cancellation } from "../../server/cancellation.js";
import type { SubgraphResponse } from "../executor/send-fetch.js";
import type { Supergraph } from "../supergraph/supergraph.js";
import { cancelled } from "../upstream/failures.js";
import { isForOneClient } from "../upstream/headers/is-for-one-client.js";
import type { SendUpstream, UpstreamRequest } from "../upstream/upstream-request.js";
import { checkSubgraphName } from "./check-subgraph-name.js";
import type { CountLookups } from "./count-lookups.js";
import { fingerprint, headersText } from "./fingerprint.js";
import type { Policy } from "./policy.js";
import type { PolicyContext } from "./policy-context.js";

/** A request on its way, and how many clients wait for it. */
interface Flight {
  readonly response: Promise<SubgraphResponse>;
  readonly cancellation: Cancellation;
  readonly startedAt: number;
  waiting: number;
}

/** Milliseconds since any worker or replica last dropped something from the entity cache. */
type SinceInvalidation = () => Promise<number>;

/** Lets queries with the same subgraph, body and headers wait for one request. */
export function createShareInFlight(
  subgraphs: true | readonly string[],
  context: PolicyContext,
  count: CountLookups | undefined,
  sinceInvalidation?: SinceInvalidation,
): Policy {
  const byGraph = new WeakMap<Supergraph, Flights>();
  // Checked once: a later supergraph may well drop a subgraph that the config still names.
  const unchecked = subgraphs === true ? [] : [...subgraphs];
  return {
    onSupergraph(supergraph) {
      for (const [index, name] of unchecked.splice(0).entries()) {
        checkSubgraphName(supergraph, name, context.placeOf(["share_in_flight", index]));
      }
      byGraph.set(supergraph, new Flights(count, sinceInvalidation));
    },
    wrapFetch({ supergraph, operation }, next) {
      const flights = byGraph.get(supergraph);
      if (!flights) return next;
      // What follows a write or an event must see it, and a request already on its way may not.
      if (operation?.kind === "subscription") return next;
      if (operation?.kind === "mutation") {
        return (request) => next(request).finally(() => flights.closeAll());
      }
      // A shadow may be shed at any time, so no client may wait for it.
      return (request) =>
        !request.isShadow && (subgraphs === true || subgraphs.includes(request.subgraph))
          ? flights.send(request, next)
          : next(request);
    },
  };
}

class Flights {
  private readonly open = new Map<string, Flight>();

  constructor(
    private readonly count: CountLookups | undefined,
    private readonly sinceInvalidation: SinceInvalidation | undefined,
  ) {}

  async send(request: UpstreamRequest, next: SendUpstream): Promise<SubgraphResponse> {
    const key = `${request.subgraph} ${fingerprint(request.body)} ${headersText(request.headers)}`;
    const found = this.open.get(key);
    if (found && this.sinceInvalidation) {
      // Another process may have answered a mutation since that request left.
      const quiet = await this.sinceInvalidation();
      if (quiet <= performance.now() - found.startedAt) this.close(key, found);
    }
    const joined = this.open.get(key);
    this.count?.("in_flight", request.subgraph, joined ? 1 : 0, joined ? 0 : 1);
    const response = await this.wait(key, joined ?? this.start(key, request, next), request);
    return joined && isForOneClient(response) ? next(request) : response;
  }

  /** Lets nobody else join the requests that are on their way. */
  closeAll(): void {
    this.open.clear();
  }

  private start(key: string, request: UpstreamRequest, next: SendUpstream): Flight {
    const cancellation = new Cancellation();
    const startedAt = performance.now();
    const response = next({ ...request, cancellation }).finally(() => this.close(key, flight));
    const flight: Flight = { response, cancellation, startedAt, waiting: 0 };
    this.open.set(key, flight);
    return flight;
  }

  private close(key: string, flight: Flight): void {
    if (this.open.get(key) === flight) this.open.delete(key);
  }

  /** The request is cancelled only when the last of its clients leaves. */
  private wait(key: string, flight: Flight, request: UpstreamRequest): Promise<SubgraphResponse> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        reject(cancelled());
        if (--flight.waiting > 0) return;
        this.close(key, flight);
        flight.cancellation.cancel();
      };
      flight.waiting++;
      request.cancellation?.add(leave);
      flight.response.then(resolve, reject).then(() => request.cancellation?.remove(leave));
    });
  }
}
