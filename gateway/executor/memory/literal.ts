const PAIR = new DataView(new ArrayBuffer(8));

/** ASCII text, such as `,"price":`, kept as 32-bit words so that it is compared and copied fast. */
export class Literal {
  readonly length: number;
  private readonly words: number[] = [];
  /** The same, eight bytes at a time. No ASCII is a NaN, so a double keeps its every bit. */
  private doubles: number[] | undefined;
  /** The bits of the last word that are part of the text. */
  private readonly lastMask: number;

  constructor(text: string) {
    this.length = text.length;
    for (let start = 0; start < text.length; start += 4) {
      let word = 0;
      for (let at = Math.min(start + 4, text.length) - 1; at >= start; at--) {
        word = (word << 8) | text.charCodeAt(at);
      }
      this.words.push(word);
    }
    this.lastMask = (-1 >>> (8 * (-text.length & 3))) | 0;
  }

  /** The zero byte after a text differs from every word, so this never reads far past one. */
  isAt(view: DataView, at: number): boolean {
    const { words } = this;
    const last = words.length - 1;
    for (let index = 0; index < last; index++) {
      if (view.getInt32(at + 4 * index, true) !== words[index]) return false;
    }
    return (view.getInt32(at + 4 * last, true) & this.lastMask) === words[last];
  }

  /** Returns where it ends. Up to seven bytes after that are overwritten. */
  writeTo(view: DataView, at: number): number {
    const doubles = this.doubles ?? this.makeDoubles();
    for (let index = 0; index < doubles.length; index++) {
      view.setFloat64(at + 8 * index, doubles[index]!, true);
    }
    return at + this.length;
  }

  private makeDoubles(): number[] {
    const { words } = this;
    const doubles: number[] = [];
    for (let index = 0; index < words.length; index += 2) {
      PAIR.setInt32(0, words[index]!, true);
      PAIR.setInt32(4, words[index + 1] ?? 0, true);
      doubles.push(PAIR.getFloat64(0, true));
    }
    this.doubles = doubles;
    return doubles;
  }
}
