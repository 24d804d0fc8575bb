import { parseJson } from "../common/json.js";
import type { Exchange, Policy } from "../gateway/policies/policy.js";
import type { SendUpstream } from "../gateway/upstream/upstream-request.js";
import type { InProcessRequest } from "../server/in-process/in-process-exchange.js";
import type { Fetch } from "./fetch.js";

/** Notes the requests that reach subgraphs. It stands inside the caches, so it sees no hits. */
export class FetchRecorder implements Policy {
  readonly onlyWatchesFetches = true;
  /** By a request's headers, the one object that reaches the pipeline as it was made. */
  private readonly lists = new WeakMap<object, Fetch[]>();

  /** The list that this request's fetches will be put in. */
  follow({ headers }: InProcessRequest): Fetch[] {
    const fetches: Fetch[] = [];
    this.lists.set(headers, fetches);
    return fetches;
  }

  wrapFetch({ request }: Exchange, next: SendUpstream): SendUpstream {
    return (sent) => {
      const { query, variables = {} } = parseJson(sent.body.toString()) as Fetch;
      this.lists.get(request.headers)?.push({ subgraph: sent.subgraph, query, variables });
      return next(sent);
    };
  }
}
