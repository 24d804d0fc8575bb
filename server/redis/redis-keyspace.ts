import type { Cluster, Redis } from "ioredis";
import type { Logger } from "../../common/logger.js";
import { clusterClient, connectCluster } from "./cluster-client.js";
import { seedsOf } from "./nodes.js";
import type { RedisConfig } from "./redis-config.js";
import { RedisConnection } from "./redis-connection.js";

type Client<Scripts> = (Redis | Cluster) & Scripts;

/** Redis's keys, on one server or across a cluster. The server says which of them it is. */
export class RedisKeyspace<Scripts> {
  private readonly connection: RedisConnection;
  private cluster: Cluster | undefined;

  /** @param scripts Lua by name. Each becomes a method of the client, as `Scripts` describes. */
  constructor(
    private readonly config: RedisConfig,
    logger: Logger,
    private readonly scripts: Record<keyof Scripts, string>,
  ) {
    this.connection = new RedisConnection(config, logger, () => this.followTopology());
    this.defineScripts(this.connection.client);
  }

  /** If so, the keys of one command must have the same hash tag: the first text in braces. */
  get isCluster(): boolean {
    return this.cluster !== undefined;
  }

  /** Undefined while Redis is down. */
  get client(): Client<Scripts> | undefined {
    const { cluster, connection } = this;
    const isUp = cluster ? cluster.status === "ready" : connection.isUp;
    return isUp ? ((cluster ?? connection.client) as Client<Scripts>) : undefined;
  }

  connect(): Promise<void> {
    return this.connection.connect();
  }

  /** Runs `command`, or `fallback` if Redis is down, slow or answers with an error. */
  async attempt<Result>(
    command: (client: Client<Scripts>) => Promise<Result>,
    fallback: () => Result,
  ): Promise<Result> {
    const { client } = this;
    if (!client) return fallback();
    try {
      return await command(client);
    } catch (error) {
      this.connection.warn(error);
      return fallback();
    }
  }

  close(): void {
    this.connection.close();
    this.cluster?.disconnect();
  }

  private async followTopology(): Promise<void> {
    const { config, connection } = this;
    if (!connection.clusterNodes) {
      this.cluster?.disconnect();
      this.cluster = undefined;
    } else if (!this.cluster) {
      const warn = (error: unknown): void => connection.warn(error);
      const nodes = [...seedsOf(config), ...connection.clusterNodes];
      this.cluster = clusterClient(nodes, config, connection.client.options);
      this.defineScripts(this.cluster.on("error", warn));
      await connectCluster(this.cluster).catch(warn);
    }
  }

  private defineScripts(client: Redis | Cluster): void {
    for (const [name, lua] of Object.entries<string>(this.scripts)) {
      client.defineCommand(name, { lua });
    }
  }
}
