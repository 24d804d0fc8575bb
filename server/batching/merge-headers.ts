type Lines = [name: string, value: string][];

/** The lines of these add up. */
const ADDITIVE = /^(?:set-cookie|server-timing|vary)$/;
/** These tell caches of one answer, and would be wrong for the array. */
const FOR_CACHES = /^(?:age|etag|expires|last-modified|surrogate-control)$|(?:^|-)cache-control$/;

/** One set of headers for a batch. Of most, the last entry that has it gives the value. */
export function mergeHeaders(entries: readonly Lines[]): Lines {
  const merged = new Map<string, string[]>([["cache-control", ["no-store"]]]);
  for (const lines of entries) {
    const begun = new Set<string>();
    for (const [written, value] of lines) {
      const name = written.toLowerCase();
      if (FOR_CACHES.test(name)) continue;
      const earlier = begun.has(name) || ADDITIVE.test(name) ? (merged.get(name) ?? []) : [];
      begun.add(name);
      merged.set(name, [...earlier.filter((other) => other !== value), value]);
    }
  }
  return [...merged].flatMap(([name, values]): Lines => values.map((value) => [name, value]));
}
