/**
 * Whether a document has an `integer` with no format whose example needs more than 32 bits. Its
 * authors then do not mark such numbers, and any other `integer` may be one too.
 */
export function showsWideIntegers(document: object): boolean {
  const nodes = new Set([document]);
  for (const node of nodes) {
    const { type, format, example, examples } = node as Record<string, unknown>;
    const isPlainInteger = [type].flat().includes("integer") && format === undefined;
    if (isPlainInteger && [example, examples].flat().some(isWide)) return true;
    for (const child of Object.values(node)) if (Object(child) === child) nodes.add(child);
  }
  return false;
}

function isWide(value: unknown): boolean {
  return typeof value === "number" && (value >= 2 ** 31 || value < -(2 ** 31));
}
