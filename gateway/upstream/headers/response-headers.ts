import type { ClientRequest } from "../../../server/service.js";
import type { SubgraphClients } from "../subgraph-clients.js";
import { NO_HEADERS, type UpstreamRequest } from "../upstream-request.js";
import type { ResponseAfterPlugins } from "./client-vary.js";
import { isAuthorized } from "./is-authorized.js";
import { MergedHeaders } from "./merged-headers.js";

/** What the headers of an answer depend on, of the exchange that it is for. */
interface Client {
  readonly request: ClientRequest;
  readonly claims: unknown;
  readonly claimSources?: readonly string[];
  readonly needsClaims?: boolean;
}

const UNKNOWN = ["*"];

/** Takes one request's subgraph responses through the response rules, and on to its client. */
export class ResponseHeaders {
  private readonly merged = new MergedHeaders();

  constructor(
    private readonly client: Client,
    private readonly subgraphs: SubgraphClients,
  ) {}

  add({ subgraph, headers }: UpstreamRequest, response: ResponseAfterPlugins): void {
    const { requestRules: rules, responseRules } = this.subgraphs.get(subgraph);
    const { claimSources = UNKNOWN } = this.client;
    const { headers: received, sentHeaders } = response;
    this.merged.add({
      received,
      passed: responseRules?.apply({ headers: received }) ?? NO_HEADERS,
      request: { rules, claimSources, headers, sentHeaders },
      isAuthorized: isAuthorized(this.client, sentHeaders ?? headers),
    });
  }

  settle(isCacheable: boolean): void {
    const { request, needsClaims, claimSources = UNKNOWN } = this.client;
    if (this.merged.isEmpty) {
      this.merged.add({
        received: NO_HEADERS,
        passed: this.subgraphs.responseRules.apply({ headers: NO_HEADERS }),
        request: { rules: undefined, claimSources, headers: NO_HEADERS, sentHeaders: undefined },
        isAuthorized: isAuthorized(this.client, NO_HEADERS),
      });
    }
    const own = request.responseHeaders;
    const at = own.findIndex(([name, value]) => name === "cache-control" && value === "private");
    const vary = needsClaims ? claimSources : [];
    const lines = this.merged.lines({ isCacheable, isPrivate: at !== -1, vary });
    // Some caches read one line only, so the gateway's own `private` goes into the merged one.
    if (at !== -1 && lines.some(([name]) => name === "cache-control")) own.splice(at, 1);
    own.push(...lines);
  }
}
