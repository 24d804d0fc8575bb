/** What `@cacheControl` says about one field. With no `maxAge`, it is as fresh as its parent. */
export interface CacheHint {
  readonly maxAge?: number | undefined;
  readonly isPrivate?: boolean | undefined;
  /** The field has no age of its own and no parent to take one from. */
  readonly lacksAge?: boolean | undefined;
}

/** The strictest of the hints of the fields in one response. */
export class CachePolicy {
  private maxAge = Infinity;
  private isPrivate = false;
  private lacksAge = false;

  restrict({ maxAge = Infinity, isPrivate = false, lacksAge = false }: CacheHint): void {
    this.maxAge = Math.min(this.maxAge, maxAge);
    this.isPrivate ||= isPrivate;
    this.lacksAge ||= lacksAge;
  }

  /** A header that the user's code added wins. */
  addHeader(headers: [name: string, value: string][], mayBeStored: boolean): void {
    const value = this.header(mayBeStored);
    const isSet = headers.some(([name]) => name.toLowerCase() === "cache-control");
    if (value && !isSet) headers.push(["cache-control", value]);
  }

  /** Undefined if no field had a hint, which leaves the choice to the gateway's `ttl`. */
  private header(mayBeStored: boolean): string | undefined {
    const { maxAge, isPrivate, lacksAge } = this;
    if (maxAge === Infinity && !isPrivate) return undefined;
    if (!mayBeStored || lacksAge || maxAge <= 0 || maxAge === Infinity) return "no-store";
    return `max-age=${maxAge}, ${isPrivate ? "private" : "public"}`;
  }
}
