import type { Subgraph } from "../../supergraph/supergraph.js";

/** So many bits keep a number among V8's small integers, which take no memory of their own. */
const BITS = 30;

/** A set of subgraphs, as a bit for each. Estimating costs makes thousands for one operation. */
export class SubgraphSet {
  size = 0;
  private first = 0;
  /** The further words, which most supergraphs are too small to need. */
  private rest: number[] | undefined;

  has({ id }: Subgraph): boolean {
    return (this.word(Math.floor(id / BITS)) & (1 << (id % BITS))) !== 0;
  }

  add({ id }: Subgraph): void {
    this.addBits(Math.floor(id / BITS), 1 << (id % BITS));
  }

  addAll({ first, rest }: SubgraphSet): void {
    this.addBits(0, first);
    if (rest) for (const [index, bits] of rest.entries()) this.addBits(index + 1, bits);
  }

  private word(index: number): number {
    return index === 0 ? this.first : (this.rest?.[index - 1] ?? 0);
  }

  private addBits(index: number, bits: number): void {
    const word = this.word(index);
    // Each turn clears the lowest of the bits that are new.
    for (let added = bits & ~word; added !== 0; added &= added - 1) this.size++;
    if (index === 0) this.first = word | bits;
    else {
      this.rest ??= [];
      while (this.rest.length < index) this.rest.push(0);
      this.rest[index - 1] = word | bits;
    }
  }
}
