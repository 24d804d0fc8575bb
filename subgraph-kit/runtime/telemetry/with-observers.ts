import type { ClientRequest, Reply, Service } from "../../../server/service.js";
import { Observation } from "./observation.js";
import type { SubgraphObserver } from "./subgraph-observer.js";

interface Observable extends Pick<Service, "caches"> {
  handle(request: ClientRequest, observation?: Observation): Promise<Reply>;
}

/** Requests pass straight through unless an observer follows them to their end. */
export function withObservers(
  service: Observable,
  observers: readonly SubgraphObserver[],
): Service {
  const observe = (request: ClientRequest): Promise<Reply> => {
    const observation = new Observation(request, observers);
    return observation.follow(service.handle(request, observation));
  };
  return {
    handle: observers.some(({ onEnd }) => onEnd) ? observe : (request) => service.handle(request),
    caches: service.caches,
    onRefused(refusal, caller) {
      for (const observer of observers) observer.onRefused?.(refusal, caller);
    },
  };
}
