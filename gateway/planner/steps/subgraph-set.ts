import type { Subgraph } from "../../supergraph/supergraph.js";

/** A set of subgraphs, as a bit for each. Estimating costs makes thousands for one operation. */
export class SubgraphSet {
  size = 0;
  private readonly words = [0];

  has({ id }: Subgraph): boolean {
    const index = id >> 5;
    return index < this.words.length && ((this.words[index] as number) & (1 << (id & 31))) !== 0;
  }

  add({ id }: Subgraph): void {
    this.addBits(id >> 5, 1 << (id & 31));
  }

  addAll({ words }: SubgraphSet): void {
    for (let index = 0; index < words.length; index++) this.addBits(index, words[index] as number);
  }

  private addBits(index: number, bits: number): void {
    const { words } = this;
    while (words.length <= index) words.push(0);
    const word = words[index] as number;
    // Each turn clears the lowest of the bits that are new.
    for (let added = bits & ~word; added !== 0; added &= added - 1) this.size++;
    words[index] = word | bits;
  }
}
