/** No GraphQL name has brackets, so this is never a real value. */
const OTHER = "(other)";

/** Keeps a label to the listed values, or to the first so many, whatever clients send. */
export function boundedLabel(allowed: number | readonly string[]): (value: string) => string {
  const known = new Set(typeof allowed === "number" ? [] : allowed);
  const most = typeof allowed === "number" ? allowed : 0;
  return (value) => {
    if (known.has(value)) return value;
    if (known.size >= most) return OTHER;
    // A name is a slice of its document, and would keep all of that in memory.
    const copy = Buffer.from(value).toString();
    known.add(copy);
    return copy;
  };
}
