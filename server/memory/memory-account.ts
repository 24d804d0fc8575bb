import { Cancellation } from "../cancellation.js";
import type { Refusal } from "../refusal.js";
import { Share, type SharedMemory } from "./share.js";

/** Where work counts the memory that it holds. */
export interface Memory {
  /** Call it before allocating. Throws a `Refusal` if there is no room. */
  take(bytes: number): void;
  give(bytes: number): void;
}

export interface SharingMemory extends Memory {
  /** Holds something that other requests may hold too, such as a plan. It counts once. */
  share(shared: SharedMemory): void;
}

/** For work that no server bounds, such as printing a plan. */
export const UNCOUNTED: SharingMemory = { take() {}, give() {}, share() {} };

/** What an account needs of its budget. */
export interface Ledger {
  readonly limit: number;
  readonly refusal: Refusal;
  open(): MemoryAccount;
  makeRoom(bytes: number, rank: number): boolean;
  record(account: MemoryAccount, before: number): void;
}

/** What one request or connection holds of the budget. */
export class MemoryAccount implements SharingMemory {
  held = 0;
  /** Fires, with the refusal as its reason, when the holder must let go of everything at once. */
  readonly eviction = new Cancellation();
  private isOpen = true;
  /** The newest of them. */
  private shares: Share | undefined;

  constructor(readonly budget: Ledger) {}

  take(bytes: number): void {
    if (!this.tryTake(bytes)) throw this.budget.refusal;
  }

  /** False if the account has been evicted, which is what happens when there is no room. */
  tryTake(bytes: number): boolean {
    if (this.isOpen && !this.budget.makeRoom(bytes, this.held + bytes)) this.evict();
    this.change(bytes);
    return !this.eviction.cancelled;
  }

  give(bytes: number): void {
    this.change(-bytes);
  }

  share(shared: SharedMemory): void {
    for (let share = this.shares; share; share = share.older) if (share.shared === shared) return;
    if (!shared.payer) this.take(shared.bytes);
    if (this.isOpen) this.shares = new Share(this, shared, this.shares);
  }

  evict(): void {
    if (!this.isOpen) return;
    this.empty();
    this.eviction.cancel(this.budget.refusal);
  }

  /** Gives everything back. Nothing is counted after that. */
  close(): void {
    // The budget's set of large accounts may point here until the next full collection.
    if (this.isOpen) this.eviction.removeAll();
    this.empty();
  }

  /** Lets go of all that it shares. */
  dropShares(): void {
    for (let share = this.shares; share; share = share.older) share.leave();
    this.shares = undefined;
  }

  change(bytes: number): void {
    if (!this.isOpen) return;
    const before = this.held;
    this.held += bytes;
    this.budget.record(this, before);
  }

  private empty(): void {
    this.change(-this.held);
    this.isOpen = false;
    this.dropShares();
  }
}

/** A part of an account that is given back as a whole, such as what one execution took. */
export class Subaccount implements Memory {
  held = 0;

  constructor(private parent: Memory) {}

  take(bytes: number): void {
    this.parent.take(bytes);
    this.held += bytes;
  }

  give(bytes: number): void {
    this.parent.give(bytes);
    this.held -= bytes;
  }

  /** Takes or gives what it needs to hold exactly this much. */
  resize(bytes: number): void {
    if (bytes > this.held) this.take(bytes - this.held);
    else this.give(this.held - bytes);
  }

  /** Gives everything back. Nothing is counted after that. */
  close(): void {
    this.give(this.held);
    this.parent = UNCOUNTED;
  }
}

/** Runs `work` with a subaccount, and gives back what it took. */
export async function withSubaccount<Result>(
  parent: Memory,
  work: (memory: Memory) => Promise<Result>,
): Promise<Result> {
  const memory = new Subaccount(parent);
  try {
    return await work(memory);
  } finally {
    memory.close();
  }
}
