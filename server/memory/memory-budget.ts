/**
 * Bounds the sum of what clients and subgraphs make a process hold.
 *
 * Each request and connection has an account, and takes from it before it allocates. Caches only
 * say how large they are. When the sum would pass the limit, caches shrink first, and then the
 * largest account is evicted, which may be the one that asks.
 */
import { overLimit } from "../over-limit.js";
import type { Refusal } from "../refusal.js";
import { collectGarbage } from "./collect-garbage.js";
import { type Ledger, MemoryAccount } from "./memory-account.js";

/** Memory that belongs to no client. */
export interface Reserve {
  bytes(): number;
  /** Lets go of a good part. Absent if none of it can be spared. */
  shrink?(): void;
  /** The share of the limit below which it is left alone. */
  readonly keptShare?: number;
}

/** Smaller accounts are never evicted for another's sake, so most requests are not even listed. */
const LARGE_ACCOUNT = 128 * 1024;
/** The evicted let go a moment later, so equals that evicted each other in turn would add up. */
const CLEARLY_LARGER = 17 / 16;
/** Each cache keeps this share of the limit, so that large requests cannot keep it empty. */
const KEPT_BY_CACHE = 1 / 32;
/** Streams are small but last, so they must leave this share to the requests that come and go. */
const KEPT_FROM_STREAMS = 1 / 8;
/** Less garbage than this share of the limit is not worth a pause. */
const WORTH_COLLECTING = 1 / 8;

/** This share of the limit holds whatever is resident, since that may never go down again. */
const ALWAYS_USABLE = 1 / 2;
/** Reading the resident size takes a system call, so it is done once for this many bytes. */
const RESIDENT_CHECK_BYTES = 1024 * 1024;

export class MemoryBudget implements Ledger {
  /** What an evicted account's client is told. */
  readonly refusal: Refusal;
  private reserves: Reserve[] = [];
  private readonly large = new Set<MemoryAccount>();
  private inAccounts = 0;
  private inReserves = 0;
  /** Given back in large pieces, which stay resident until V8 collects them. */
  private garbage = 0;

  private limitForLarge: number;
  private uncheckedBytes = 0;

  /** @param ceiling The most that the whole process should have resident. */
  constructor(
    readonly limit: number,
    private readonly ceiling = Number.POSITIVE_INFINITY,
  ) {
    this.limitForLarge = limit;
    this.refusal = overLimit("max_memory", { max_memory: limit });
  }

  get used(): number {
    return this.inAccounts + this.inReserves;
  }

  open(): MemoryAccount {
    return new MemoryAccount(this);
  }

  addReserve(reserve: Reserve): void {
    this.reserves.push(reserve);
  }

  removeReserve(reserve: Reserve): void {
    this.reserves = this.reserves.filter((other) => other !== reserve);
  }

  /** Reads the reserves' sizes. Only requests make them grow, so once for each is enough. */
  measureReserves(): void {
    let bytes = 0;
    for (const reserve of this.reserves) bytes += reserve.bytes();
    this.inReserves = bytes;
  }

  /** Whether another subscription or WebSocket may start. */
  hasRoomForStream(): boolean {
    const most = this.limit * (1 - KEPT_FROM_STREAMS);
    return this.used <= most || this.used - this.reclaimable() <= most;
  }

  /** For work that no client may stand in the way of. Evicts nobody if that would not help. */
  clear(bytes: number): boolean {
    this.measureReserves();
    return this.used - this.reclaimable() + bytes <= this.limit && this.makeRoom(bytes, 0);
  }

  /** Frees `bytes` at the expense of caches, and of accounts that hold more than `rank`. */
  makeRoom(bytes: number, rank: number): boolean {
    if (this.used + this.garbage + bytes <= this.limit * ALWAYS_USABLE) return true;
    if (rank > this.limit) return false;
    const limit = rank < LARGE_ACCOUNT ? this.limit : this.residentLimit(bytes);
    if (this.used + this.garbage + bytes <= limit) return true;
    this.measureReserves();
    while (this.used + bytes > limit) {
      if (!this.shrinkLargestCache() && !this.evictLargest(rank)) return false;
    }
    this.collectIfWorthIt();
    return true;
  }

  record(account: MemoryAccount, before: number): void {
    const change = account.held - before;
    this.inAccounts += change;
    const isLarge = account.held >= LARGE_ACCOUNT;
    if (isLarge && before < LARGE_ACCOUNT) this.large.add(account);
    else if (!isLarge && before >= LARGE_ACCOUNT) this.large.delete(account);
    if (-change >= LARGE_ACCOUNT) this.garbage -= change;
  }

  /**
   * The allocator keeps what buffers have freed, and V8's heap cannot use that. So after a wave of
   * large answers, a wave of large inputs has less room than the limit says.
   */
  private residentLimit(bytes: number): number {
    this.uncheckedBytes += bytes;
    if (this.uncheckedBytes < RESIDENT_CHECK_BYTES) return this.limitForLarge;
    this.uncheckedBytes = 0;
    const room = (): number => this.ceiling - process.memoryUsage.rss();
    if (room() < bytes) this.collectIfWorthIt();
    const limit = Math.max(this.limit * ALWAYS_USABLE, this.used + room());
    this.limitForLarge = Math.min(this.limit, limit);
    return this.limitForLarge;
  }

  private collectIfWorthIt(): void {
    if (this.garbage < this.limit * WORTH_COLLECTING) return;
    collectGarbage();
    this.garbage = 0;
  }

  private shrinkLargestCache(): boolean {
    const caches = this.reserves.filter((reserve) => this.spareOf(reserve) > 0);
    for (const cache of caches.sort((a, b) => b.bytes() - a.bytes())) {
      const before = this.inReserves;
      cache.shrink?.();
      this.measureReserves();
      this.garbage += before - this.inReserves;
      if (this.inReserves < before) return true;
    }
    return false;
  }

  private evictLargest(rank: number): boolean {
    let largest: MemoryAccount | undefined;
    const least = rank * CLEARLY_LARGER;
    for (const account of this.large) {
      if (account.held > (largest?.held ?? least)) largest = account;
    }
    largest?.evict();
    return largest !== undefined;
  }

  private reclaimable(): number {
    let bytes = 0;
    for (const account of this.large) bytes += account.held;
    for (const reserve of this.reserves) bytes += this.spareOf(reserve);
    return bytes;
  }

  private spareOf(reserve: Reserve): number {
    const kept = this.limit * (reserve.keptShare ?? KEPT_BY_CACHE);
    return reserve.shrink ? Math.max(0, reserve.bytes() - kept) : 0;
  }
}
