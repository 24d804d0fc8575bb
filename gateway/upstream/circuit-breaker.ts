interface Settings {
  readonly failures: number;
  readonly reset_after: number;
}

interface Counts {
  requests: number;
  failed: number;
}

/** Requests are recent in this period and the next. */
const PERIOD_MS = 10_000;
/** Below this, opening would fail more requests than the subgraph does. */
const FAILING_SHARE = 0.5;

/**
 * Opens when some clients' requests fail in a row, or a share of the recent ones does. While it is
 * open, one request in each period is let through as a trial, so a trial that never reports back,
 * because its client left, holds nothing up.
 */
export class CircuitBreaker {
  isOpen = false;
  private nextTrial = 0;
  private lastSuccess = Number.NEGATIVE_INFINITY;
  private inARow = 0;
  /** Whether each client's request has failed. It counts once, however many fetches it makes. */
  private hasFailed = new WeakMap<object, boolean>();
  private period = 0;
  private current = noCounts();
  private previous = noCounts();

  constructor(
    private readonly settings: Settings,
    private readonly onChange: (isOpen: boolean) => void,
  ) {}

  /** Whether a request may go now. */
  admit(): boolean {
    if (!this.isOpen) return true;
    if (performance.now() < this.nextTrial) return false;
    this.nextTrial = performance.now() + this.settings.reset_after;
    return true;
  }

  recordSuccess(client: object): void {
    this.lastSuccess = performance.now();
    this.inARow = 0;
    if (this.isOpen) this.change(false);
    if (this.hasFailed.has(client)) return;
    this.hasFailed.set(client, false);
    this.counts().requests++;
  }

  /** @param sentAt The `performance.now()` at which the attempt began. */
  recordFailure(client: object, sentAt: number): void {
    const hasFailed = this.hasFailed.get(client);
    if (this.isOpen || hasFailed) return;
    this.hasFailed.set(client, true);
    const counts = this.counts();
    counts.failed++;
    if (hasFailed === undefined) counts.requests++;
    // Slow requests time out together, but a subgraph that answered others meanwhile is not down.
    if (sentAt > this.lastSuccess) this.inARow++;

    const { failures } = this.settings;
    const failed = counts.failed + this.previous.failed;
    const requests = counts.requests + this.previous.requests;
    const isShare = failed >= 2 * failures && failed >= FAILING_SHARE * requests;
    if (isShare || this.inARow >= failures) this.change(true);
  }

  private counts(): Counts {
    const period = Math.floor(performance.now() / PERIOD_MS);
    if (period !== this.period) {
      this.previous = period === this.period + 1 ? this.current : noCounts();
      this.current = noCounts();
      this.period = period;
    }
    return this.current;
  }

  private change(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.nextTrial = performance.now() + this.settings.reset_after;
    this.hasFailed = new WeakMap();
    this.current = noCounts();
    this.previous = noCounts();
    this.onChange(isOpen);
  }
}

function noCounts(): Counts {
  return { requests: 0, failed: 0 };
}
