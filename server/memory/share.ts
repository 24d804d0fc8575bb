/** The memory of something that several requests may hold, such as a plan. */
export class SharedMemory {
  /** The holder whose account it counts in. */
  payer: Share | undefined;

  constructor(readonly bytes: number) {}
}

interface Holder {
  /** Counts bytes that are there already, and so never refuses. */
  change(bytes: number): void;
}

/**
 * One account's hold on shared memory, in a ring with the other holders'. With a map or a set, the
 * tables that V8 has outgrown kept every request alive until it reached the old generation.
 */
export class Share {
  private next: Share = this;
  private previous: Share = this;

  /** @param older The same account's hold on something else. */
  constructor(
    private readonly holder: Holder,
    readonly shared: SharedMemory,
    readonly older: Share | undefined,
  ) {
    const { payer } = shared;
    shared.payer ??= this;
    if (!payer) return;
    this.next = payer;
    this.previous = payer.previous;
    payer.previous.next = this;
    payer.previous = this;
  }

  /** If it was the payer, the next holder takes that over. */
  leave(): void {
    const { shared, next, previous } = this;
    previous.next = next;
    next.previous = previous;
    // Garbage in the old generation keeps alive what it points to, and so each later request.
    this.next = this;
    this.previous = this;
    if (shared.payer !== this) return;
    this.holder.change(-shared.bytes);
    shared.payer = next === this ? undefined : next;
    shared.payer?.holder.change(shared.bytes);
  }
}
