import type { Logger } from "../../common/logger.js";
import type { RedisConfig } from "./redis-config.js";
import { RedisConnection } from "./redis-connection.js";

/** A connection that only listens would never notice that it is dead. */
const PING_INTERVAL = 10_000;
/** After an outage, how long other processes may take to notice it and to listen again. */
const REJOIN_MS = PING_INTERVAL + 5000;

const nothing = (): undefined => undefined;

/** `sent` does not promise that anyone listens. */
export type Published = "sent" | "unheard" | "failed";

export interface ChannelListener {
  /** Keeps these channels apart from another feature's. */
  readonly group: string;
  /** The channels to listen to on a connection that is new. */
  names(): Iterable<string>;
  onMessage(name: string, message: Buffer): void;
}

/** Publishes to channels and listens to them, through outages. */
export class RedisChannels {
  private readonly prefix: string;
  private readonly outgoing: RedisConnection;
  /** Redis takes no other commands on a connection that has subscribed. */
  private readonly incoming: RedisConnection;
  private readonly pinging: NodeJS.Timeout;
  private hasStarted = false;
  private reconnectedAt = -Infinity;

  constructor(config: RedisConfig, logger: Logger, listener: ChannelListener) {
    this.prefix = `${config.key_prefix}${listener.group}:`;
    this.outgoing = new RedisConnection(config, logger, () => {
      if (this.hasStarted) this.reconnectedAt = performance.now();
    });
    this.incoming = new RedisConnection(config, logger, () =>
      Promise.all([...listener.names()].map((name) => this.listen(name))),
    );
    this.incoming.client.on("messageBuffer", (channel, message) => {
      listener.onMessage(channel.toString().slice(this.prefix.length), message);
    });
    const ping = (): unknown => this.incoming.attempt<unknown>((client) => client.ping(), nothing);
    this.pinging = setInterval(ping, PING_INTERVAL).unref();
  }

  /** Resolves after the first attempt, whether or not Redis was there. */
  async connect(): Promise<void> {
    await Promise.all([this.outgoing.connect(), this.incoming.connect()]);
    this.hasStarted = true;
  }

  /** Whether a channel that nobody hears may have a listener that is still on its way back. */
  get isRecovering(): boolean {
    return performance.now() - this.reconnectedAt < REJOIN_MS;
  }

  publish(name: string, message: Buffer | string): Promise<Published> {
    const { outgoing, prefix } = this;
    return outgoing.attempt<Published>(
      async (client) => {
        const listeners = await client.publish(prefix + name, message);
        // A cluster's node counts only its own listeners.
        return listeners > 0 || outgoing.clusterNodes ? "sent" : "unheard";
      },
      () => "failed",
    );
  }

  async listen(name: string): Promise<void> {
    await this.incoming.attempt((client) => client.subscribe(this.prefix + name), nothing);
  }

  async ignore(name: string): Promise<void> {
    await this.incoming.attempt((client) => client.unsubscribe(this.prefix + name), nothing);
  }

  close(): void {
    clearInterval(this.pinging);
    this.outgoing.close();
    this.incoming.close();
  }
}
