import type { InProcessServer } from "../../../server/in-process/in-process-server.js";
import type { AttemptListener } from "../attempt.js";
import type { Transport } from "../call.js";
import type { SubgraphSettings } from "../subgraph-settings.js";
import type { UpstreamRequest } from "../upstream-request.js";
import { LocalAttempt } from "./local-attempt.js";

/** The way to a subgraph in this process. It has no sockets, but bounds its load as they would. */
export class LocalConnections implements Transport {
  private running = 0;
  /** Oldest first. */
  private readonly waiting = new Set<LocalAttempt>();

  constructor(
    private readonly settings: SubgraphSettings,
    private readonly server: InProcessServer,
  ) {}

  get isBusy(): boolean {
    return this.running >= this.settings.max_connections;
  }

  get isFull(): boolean {
    const { max_connections, max_queued } = this.settings;
    return this.running + this.waiting.size >= max_connections + max_queued;
  }

  send(request: UpstreamRequest, listener: AttemptListener): void {
    const attempt = new LocalAttempt(this.settings, request, listener, this.onEnd);
    if (this.isBusy) this.waiting.add(attempt);
    else this.start(attempt);
  }

  sendOnNewSocket(request: UpstreamRequest, listener: AttemptListener): void {
    this.send(request, listener);
  }

  /** The subgraph outlives every supergraph, and is closed by whoever opened it. */
  async close(): Promise<void> {}

  private start(attempt: LocalAttempt): void {
    this.running++;
    attempt.start(this.server);
  }

  private readonly onEnd = (attempt: LocalAttempt): void => {
    const { waiting } = this;
    if (waiting.size > 0 && waiting.delete(attempt)) return;
    this.running--;
    // Not at once: a run of refusals would nest as deep as the queue is long.
    if (waiting.size > 0) queueMicrotask(this.startWaiting);
  };

  private readonly startWaiting = (): void => {
    for (const attempt of this.waiting) {
      if (this.isBusy) return;
      this.waiting.delete(attempt);
      this.start(attempt);
    }
  };
}
