import type { Logger } from "../../../common/logger.js";
import { messageOf } from "../../../common/message-of.js";
import type { SupergraphSource } from "./supergraph-source.js";

/** Keeps the supergraph up to date. Reloads take turns, so a slow old one never beats a new one. */
export class Reloader {
  private turn: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;
  /** What the source gave last time, served or refused. A poll does not try it again. */
  private lastRead: string;
  private lastFault: string | undefined;

  /** @param serve Puts SDL into service, or throws and changes nothing. */
  constructor(
    private readonly source: SupergraphSource,
    private served: string,
    private readonly serve: (sdl: string) => void,
    private readonly logger: Logger,
  ) {
    this.lastRead = served;
    source.onServed?.(served);
  }

  /** Serves `sdl`, or what the source has now. If it rejects, the old supergraph stays. */
  reload(sdl?: string): Promise<void> {
    return this.inTurn(async () => this.swap(sdl ?? (await this.read())));
  }

  poll(interval: number): void {
    if (interval === 0 || this.isStopped) return;
    this.timer = setTimeout(async () => {
      await this.inTurn(() => this.look());
      this.poll(interval);
    }, interval).unref();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async look(): Promise<void> {
    try {
      if ((await this.source.mayHaveChanged?.()) === false) return;
      const earlier = this.lastRead;
      if ((await this.read()) !== earlier) this.swap(this.lastRead);
      this.lastFault = undefined;
    } catch (error) {
      const reason = messageOf(error);
      if (reason !== this.lastFault) logFailedReload(this.logger, error);
      this.lastFault = reason;
    }
  }

  private async read(): Promise<string> {
    this.lastRead = await this.source.read();
    return this.lastRead;
  }

  private swap(sdl: string): void {
    if (sdl === this.served || this.isStopped) return;
    this.serve(sdl);
    this.served = sdl;
    this.source.onServed?.(sdl);
    this.logger.info({ source: this.source.name }, "A new supergraph is being served.");
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }
}

export function logFailedReload(logger: Logger, error: unknown): void {
  logger.error({ reason: messageOf(error) }, "The supergraph was not reloaded. The old one stays.");
}
