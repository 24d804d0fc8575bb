const TIMEOUT_MS = 30_000;
/** While there is another to try, one that hangs is given up sooner. */
const EARLY_TIMEOUT_MS = 10_000;
/** How long one that has failed is asked last. */
const DISTRUST_MS = 60_000;

/** An answer that the other endpoints would give too. */
export class FinalFailure extends Error {}

/** A service and its mirrors. They are asked in order, and those that failed lately last. */
export class Endpoints<Endpoint> {
  private readonly failedAt = new Map<Endpoint, number>();

  constructor(private readonly all: readonly Endpoint[]) {}

  /** The first answer. If none answers, it rejects as the first that was asked did. */
  async ask<Answer>(
    ask: (endpoint: Endpoint, timeout: number) => Promise<Answer>,
  ): Promise<Answer> {
    const isSuspect = (endpoint: Endpoint): number =>
      Number(performance.now() - (this.failedAt.get(endpoint) ?? -DISTRUST_MS) < DISTRUST_MS);
    const order = [...this.all].sort((a, b) => isSuspect(a) - isSuspect(b));
    const failures: unknown[] = [];
    for (const endpoint of order) {
      try {
        const answer = await ask(
          endpoint,
          endpoint === order.at(-1) ? TIMEOUT_MS : EARLY_TIMEOUT_MS,
        );
        this.failedAt.delete(endpoint);
        return answer;
      } catch (failure) {
        if (failure instanceof FinalFailure) throw failure;
        this.failedAt.set(endpoint, performance.now());
        failures.push(failure);
      }
    }
    throw failures[0];
  }
}
