import { Redis, type RedisOptions } from "ioredis";
import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import { clearSocketTimeout, clientOptions, LONGEST_RECONNECT_DELAY } from "./client-options.js";
import { clusterNodesOf, type NodeAddress, seedsOf, tlsTo } from "./nodes.js";
import type { RedisConfig } from "./redis-config.js";
import { muteSentinelErrors, sentinelOptions } from "./sentinel.js";

const WARNING_INTERVAL = 30_000;
const NEEDS_NO_PASSWORD = /no password is set|without any password configured/;

/**
 * A connection that never makes a request wait for it to come back. It leads to a single Redis, to
 * the primary that Sentinels name, or to any live node of a cluster. Every node carries all of a
 * cluster's channels, but not its keys: those need a `RedisKeyspace`.
 */
export class RedisConnection {
  readonly client: Redis;
  /** Set if the server is a node of a cluster. */
  clusterNodes: NodeAddress[] | undefined;
  private readonly seeds: NodeAddress[];
  private moves = 0;
  /** As the URL has it, number or not. */
  private readonly database: string;
  /** Whether Redis has accepted the URL's user, password and database on this connection. */
  private isAccepted = false;
  private checking: Promise<void> | undefined;
  private nextCheck: NodeJS.Timeout | undefined;
  private warnedAt: number | undefined;

  /** @param onUp Called each time that it can take commands, on a connection that is new. */
  constructor(
    private readonly config: RedisConfig,
    private readonly logger: Logger,
    private readonly onUp?: () => unknown,
  ) {
    const address = new URL(config.url);
    const { pathname, searchParams } = address;
    this.database = pathname.replace(/^\/|\/$/g, "") || searchParams.get("db") || "0";
    // Given something else than a number, the client fails in a promise that nobody can catch.
    address.pathname = /^\d+$/.test(this.database) ? `/${this.database}` : "/0";
    this.seeds = seedsOf(config);
    const options: RedisOptions = {
      ...clientOptions(config),
      tls: tlsTo(config, address.hostname),
      // After a failover, the same address leads to the new primary only on a new connection.
      reconnectOnError: (error) => error.message.includes("READONLY"),
      ...sentinelOptions(config),
    };
    this.client = new Redis(address.href, options);
    if (config.sentinel) muteSentinelErrors(this.client);
    else this.client.on("reconnecting", () => this.moveToNextNode());
    this.client.on("error", (error) => this.warn(error));
    this.client.on("close", () => {
      this.isAccepted = false;
      clearTimeout(this.nextCheck);
      clearSocketTimeout(this.client);
    });
    this.client.on("ready", () => {
      this.checking = this.check();
    });
  }

  get isUp(): boolean {
    return this.isAccepted && this.client.status === "ready";
  }

  /** Resolves when Redis is up, or each configured address has been tried. */
  async connect(): Promise<void> {
    const { client, config, seeds } = this;
    // The client asks each Sentinel in turn, and reports one error if none of them knows.
    const failure = config.sentinel ? "error" : "close";
    let attempts = config.sentinel ? 1 : seeds.length;
    await new Promise<void>((resolve) => {
      const onFailure = (): unknown => --attempts === 0 && done();
      const done = (): void => {
        client.off("ready", done).off("end", done).off(failure, onFailure);
        resolve();
      };
      client.on("ready", done).on("end", done).on(failure, onFailure);
      client.connect().catch((error: unknown) => this.warn(error));
    });
    await this.checking;
  }

  /** Runs `command`, or `fallback` if Redis is down, slow or answers with an error. */
  async attempt<Result>(
    command: (client: Redis) => Promise<Result>,
    fallback: () => Result,
  ): Promise<Result> {
    if (!this.isUp) return fallback();
    try {
      return await command(this.client);
    } catch (error) {
      this.warn(error);
      return fallback();
    }
  }

  close(): void {
    clearTimeout(this.nextCheck);
    this.client.disconnect();
  }

  warn(error: unknown): void {
    const now = performance.now();
    if (this.warnedAt !== undefined && now - this.warnedAt < WARNING_INTERVAL) return;
    this.warnedAt = now;
    // Only the message: the error also holds the command, which may be AUTH with the password.
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    this.logger.warn({ reason }, "Redis is not available; requests are served without it");
  }

  /** ioredis goes on as the default user, in database 0, when Redis refuses those of the URL. */
  private async check(): Promise<void> {
    const { client, database } = this;
    const { username, password } = client.options;
    try {
      if (username) await client.auth(username, password ?? "");
      else if (password) await client.auth(password).catch(unlessNeedless);
      if (!/^0+$/.test(database)) await client.select(database.replace(/^0+/, ""));
      if (!this.config.sentinel) this.clusterNodes = await clusterNodesOf(client, this.config);
    } catch (error) {
      this.warn(error);
      if (client.status !== "ready") return;
      clearTimeout(this.nextCheck);
      this.nextCheck = setTimeout(() => this.check(), LONGEST_RECONNECT_DELAY).unref();
      return;
    }
    this.isAccepted = true;
    this.warnedAt = undefined;
    this.logger.info("Connected to Redis");
    await this.onUp?.();
  }

  private moveToNextNode(): void {
    const nodes = [...this.seeds, ...(this.clusterNodes ?? [])];
    const next = nodes[++this.moves % nodes.length];
    if (next && nodes.length > 1) {
      Object.assign(this.client.options, next, { tls: tlsTo(this.config, next.host) });
    }
  }
}

/** The connection is the default user's all the same. Clients often get a password before Redis does. */
function unlessNeedless(error: unknown): void {
  if (!NEEDS_NO_PASSWORD.test(messageOf(error))) throw error;
}
