import type { Memory } from "../../../server/memory/memory-account.js";
import { ArenaFull } from "./arena.js";

/** Some of what is counted is never shown, which a small limit on the answer should not mind. */
const SPARE_BYTES = 8 * 1024 * 1024;

/**
 * Bounds what one execution spends besides its answer: on field errors, on the search for errors,
 * on merging, and on text that a null takes the place of. Shared records multiply each, however
 * short the answer is.
 */
export class WorkLimit {
  private spent = 0;

  /**
   * @param most The most bytes of an answer.
   * @param memory For the objects that errors are kept in.
   */
  constructor(
    readonly most: number,
    readonly memory: Memory,
  ) {}

  /** Throws `ArenaFull` once it is used up. */
  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.most + SPARE_BYTES) throw new ArenaFull();
  }
}
