import type { Logger } from "../../common/logger.js";
import { Cancellation } from "../../server/cancellation.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import type { ArenaPool } from "../executor/memory/arena-pool.js";
import type { Supergraph } from "../supergraph/supergraph.js";
import { SubgraphClients, type UpstreamConfig } from "../upstream/subgraph-clients.js";
import type { SubscriptionProtocol } from "../upstream/subscriptions/subscription.js";
import { Engine } from "./engine.js";
import { Handover } from "./subscription/handover.js";

interface GraphContext {
  readonly logger: Logger;
  readonly arenas: ArenaPool;
  readonly callbacks?: SubscriptionProtocol | undefined;
}

/** One supergraph, with all that serves it. A reload makes a new one and changes no old one. */
export class Graph {
  readonly engine: Engine;
  readonly clients: SubgraphClients;
  readonly limits: GatewayConfig["limits"];
  /** Set if any subgraph's subscriptions use callbacks. */
  readonly callbacks: SubscriptionProtocol | undefined;
  /** Fires when another graph has taken this one's place. */
  readonly retirement = new Cancellation();
  /** For the subscriptions that come over from earlier graphs. */
  readonly handover = new Handover();
  private successor: Graph | undefined;

  constructor(
    readonly supergraph: Supergraph,
    config: GatewayConfig & UpstreamConfig,
    { logger, arenas, callbacks }: GraphContext,
    earlier?: Graph,
  ) {
    const { limits, introspection } = config;
    this.limits = limits;
    this.callbacks = callbacks;
    this.engine = new Engine(supergraph, { limits, introspection, arenas });
    this.clients = new SubgraphClients(supergraph.subgraphs, config, logger, earlier?.clients);
  }

  retire(successor: Graph): void {
    this.successor = successor;
    this.retirement.cancel();
  }

  /** The graph that serves new requests now. */
  newest(): Graph {
    return this.successor?.newest() ?? this;
  }
}
