/**
 * Finds the fewest rounds in which something can be had, by trying 1, 2, 3 and so on, and remembers
 * how far it got. An attempt at n rounds asks only about fewer, so keys that need each other end
 * the search instead of looping.
 */
export class FewestRounds<Found extends { readonly rounds: number }> {
  private found: Found | undefined;
  private failedThrough = 0;

  constructor(private readonly attempt: (rounds: number) => Found | undefined) {}

  within(rounds: number): Found | undefined {
    while (!this.found && this.failedThrough < rounds) {
      this.found = this.attempt(this.failedThrough + 1);
      if (!this.found) this.failedThrough++;
    }
    return this.found && this.found.rounds <= rounds ? this.found : undefined;
  }
}

/** The longest chain of keys and `@requires` that is followed for one field. */
export const MOST_ROUNDS = 64;
