import type { Logger } from "../../common/logger.js";
import { InputError } from "../../common/problem.js";
import type { InProcessServer } from "../../server/in-process/in-process-server.js";
import { HeaderRules } from "./headers/header-rules.js";
import type { HeaderRuleLists } from "./headers/header-rules-schema.js";
import type { RoutesOf } from "./routes/route.js";
import { SubgraphClient } from "./subgraph-client.js";
import type { SubgraphDefaults, SubgraphOverrides } from "./subgraph-settings.js";

export interface UpstreamConfig {
  readonly headers: HeaderRuleLists;
  readonly subgraph_defaults: SubgraphDefaults;
  readonly subgraphs: Readonly<Record<string, SubgraphOverrides>>;
  /** The subgraphs that run in this process, by name. */
  readonly localServers?: ReadonlyMap<string, InProcessServer> | undefined;
  readonly routesOf?: RoutesOf | undefined;
}

/** A local subgraph has no URL, whatever the supergraph says. This one is never called. */
const LOCAL_URL = "http://local.invalid/";

interface Subgraph {
  readonly name: string;
  readonly url: string;
}

/** A client for each subgraph of one supergraph. */
export class SubgraphClients {
  /** The top-level response rules, for an answer that needed no subgraph. */
  readonly responseRules: HeaderRules;
  readonly hasResponseRules: boolean;
  private readonly byName = new Map<string, SubgraphClient>();

  /**
   * @param earlier Clients to take over, with their sockets and breakers. The others need no
   * closing: they serve the old graph's last requests, and then their idle sockets time out.
   */
  constructor(
    subgraphs: readonly Subgraph[],
    private readonly config: UpstreamConfig,
    private readonly logger: Logger,
    earlier?: SubgraphClients,
  ) {
    for (const subgraph of subgraphs) {
      this.byName.set(subgraph.name, this.clientFor(subgraph, earlier?.byName.get(subgraph.name)));
    }
    this.responseRules = new HeaderRules(config.headers.response);
    this.hasResponseRules = [...this.byName.values()].some((client) => client.responseRules);
  }

  get(name: string): SubgraphClient {
    const client = this.byName.get(name);
    if (!client) throw new Error(`The supergraph has no subgraph "${name}".`);
    return client;
  }

  async close(): Promise<void> {
    await Promise.all([...this.byName.values()].map((client) => client.close()));
  }

  private clientFor(subgraph: Subgraph, earlier: SubgraphClient | undefined): SubgraphClient {
    const { name } = subgraph;
    const { subgraphs, subgraph_defaults, headers: shared } = this.config;
    const own = Object.hasOwn(subgraphs, name) ? subgraphs[name] : undefined;
    const { url: ownUrl, headers, errors: ownErrors, ...overrides } = own ?? {};
    const server = this.config.localServers?.get(name);
    const url = server ? LOCAL_URL : (ownUrl ?? subgraph.url);
    if (earlier?.settings.url === url) return earlier;
    if (!/^https?:/i.test(url) || !URL.canParse(url)) {
      throw new InputError({
        message:
          `The supergraph has no http or https URL for the subgraph "${name}". ` +
          `Compose it with one, or set "subgraphs.${name}.url" in the gateway's config.`,
      });
    }
    const errors = overridden(subgraph_defaults.errors, ownErrors);
    const routeTo = this.config.routesOf?.(name);
    const settings = {
      ...overridden(subgraph_defaults, overrides),
      errors,
      name,
      url,
      server,
      routeTo,
    };
    const rules = {
      request: shared.request.concat(headers?.request ?? []),
      response: shared.response.concat(headers?.response ?? []),
    };
    return new SubgraphClient(settings, rules, this.logger);
  }
}

function overridden<Settings>(defaults: Settings, overrides: object = {}): Settings {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) };
}
