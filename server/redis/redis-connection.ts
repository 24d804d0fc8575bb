import { isIP } from "node:net";
import { Redis } from "ioredis";
import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import type { RedisConfig } from "./redis-config.js";

const LONGEST_RECONNECT_DELAY = 1000;
const CONNECT_TIMEOUT = 3000;
const WARNING_INTERVAL = 30_000;
const NEEDS_NO_PASSWORD = /no password is set|without any password configured/;

/** A connection that never makes a request wait for it to come back. */
export class RedisConnection<Commands = unknown> {
  /** With the `Commands` that its owner defines. */
  readonly client: Redis & Commands;
  /** As the URL has it, number or not. */
  private readonly database: string;
  /** Whether Redis has accepted the URL's user, password and database on this connection. */
  private isAccepted = false;
  private checking: Promise<void> | undefined;
  private nextCheck: NodeJS.Timeout | undefined;
  private warnedAt: number | undefined;

  /** @param onUp Called each time that it can take commands, on a connection that is new. */
  constructor(
    { url, timeout }: RedisConfig,
    private readonly logger: Logger,
    private readonly onUp?: () => void,
  ) {
    const address = new URL(url);
    const { protocol, hostname, pathname, searchParams } = address;
    this.database = pathname.replace(/^\/|\/$/g, "") || searchParams.get("db") || "0";
    // Given something else than a number, the client fails in a promise that nobody can catch.
    address.pathname = /^\d+$/.test(this.database) ? `/${this.database}` : "/0";
    const hasName = !isIP(hostname) && !hostname.startsWith("[");
    this.client = new Redis(address.href, {
      // Hosted services pick the certificate, or the database, by this name.
      tls: protocol === "rediss:" && hasName ? { servername: hostname } : undefined,
      lazyConnect: true,
      // Commands fail at once while the connection is down, and none is sent twice.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      // Once it has subscribed, a connection could no longer be checked. `onUp` is for that.
      autoResubscribe: false,
      commandTimeout: timeout,
      // A server that has gone quiet is dropped, or every request would wait out the timeout.
      socketTimeout: 2 * timeout,
      connectTimeout: CONNECT_TIMEOUT,
      retryStrategy: (attempt) => Math.min(50 * attempt, LONGEST_RECONNECT_DELAY),
      // After a failover, the same address leads to the new primary only on a new connection.
      reconnectOnError: (error) => error.message.includes("READONLY"),
    }) as Redis & Commands;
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

  async connect(): Promise<void> {
    await this.client.connect().catch((error: unknown) => this.warn(error));
    await this.checking;
  }

  /** Runs `command`, or `fallback` if Redis is down, slow or answers with an error. */
  async attempt<Result>(
    command: (client: Redis & Commands) => Promise<Result>,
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

  /** ioredis goes on as the default user, in database 0, when Redis refuses those of the URL. */
  private async check(): Promise<void> {
    const { client, database } = this;
    const { username, password } = client.options;
    try {
      if (username) await client.auth(username, password ?? "");
      else if (password) await client.auth(password).catch(unlessNeedless);
      if (!/^0+$/.test(database)) await client.select(database.replace(/^0+/, ""));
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
    this.onUp?.();
  }

  private warn(error: unknown): void {
    const now = performance.now();
    if (this.warnedAt !== undefined && now - this.warnedAt < WARNING_INTERVAL) return;
    this.warnedAt = now;
    // Only the message: the error also holds the command, which may be AUTH with the password.
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    this.logger.warn({ reason }, "Redis is not available; requests are served without it");
  }
}

/** The connection is the default user's all the same. Clients often get a password before Redis does. */
function unlessNeedless(error: unknown): void {
  if (!NEEDS_NO_PASSWORD.test(messageOf(error))) throw error;
}

/** ioredis 5 lets this timer outlive its socket, and then destroys the next socket in its place. */
function clearSocketTimeout(client: object): void {
  const internals = client as { socketTimeoutTimer?: NodeJS.Timeout };
  clearTimeout(internals.socketTimeoutTimer);
  internals.socketTimeoutTimer = undefined;
}
