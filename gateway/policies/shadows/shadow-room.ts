import { Cancellation } from "../../../server/cancellation.js";
import type { SharingMemory } from "../../../server/memory/memory-account.js";
import type { Reserve } from "../../../server/memory/memory-budget.js";
import type { PolicyContext } from "../policy-context.js";

const MOST_SHADOWS = 64;
/** Of the memory budget: the most that shadows hold, and the use above which they get no more. */
const MOST_HELD = 1 / 16;
const BUSY_FROM = 1 / 2;

/** One shadow's memory. Taking more than there is room for sheds it, and throws. */
export class ShadowPlace implements SharingMemory {
  /** Fires when the shadow is shed, or is done. */
  readonly cancellation = new Cancellation();
  held = 0;

  constructor(private readonly room: ShadowRoom) {}

  take(bytes: number): void {
    if (!this.room.fits(bytes)) this.cancellation.cancel();
    if (this.cancellation.cancelled) throw new Error("The shadow was shed.");
    this.held += bytes;
  }

  give(bytes: number): void {
    this.held -= bytes;
  }

  share(shared: { readonly bytes: number }): void {
    this.take(shared.bytes);
  }
}

/** Bounds the shadows. They count as a cache, so they go before any client is refused for memory. */
export class ShadowRoom implements Reserve {
  readonly keptShare = 0;
  private places: ShadowPlace[] = [];

  constructor(private readonly budget: PolicyContext["memory"]) {
    budget.addReserve(this);
  }

  /** Nothing, if there is no room. */
  enter(): ShadowPlace | undefined {
    if (this.places.length >= MOST_SHADOWS || !this.fits(0)) return undefined;
    const place = new ShadowPlace(this);
    this.places.push(place);
    place.cancellation.add(() => (this.places = this.places.filter((other) => other !== place)));
    return place;
  }

  fits(bytes: number): boolean {
    const { used, limit } = this.budget;
    return this.bytes() + bytes <= limit * MOST_HELD && used + bytes <= limit * BUSY_FROM;
  }

  bytes(): number {
    return this.places.reduce((sum, { held }) => sum + held, 0);
  }

  /** Sheds them all. */
  shrink(): void {
    for (const { cancellation } of this.places) cancellation.cancel();
  }
}
