import { RawNumber } from "../../common/json.js";

/** Equal for equal values of a key. Undefined for an object that does not show its value. */
export function keyText(value: unknown): string | null | undefined {
  if (value === null || value === undefined || typeof value === "string") return value;
  if (typeof value !== "object" || value instanceof RawNumber) return String(value);
  if ("toJSON" in value && typeof value.toJSON === "function") return keyText(value.toJSON());
  if (Array.isArray(value)) return joined(value.map(keyText));

  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype) {
    return value.toString === Object.prototype.toString ? undefined : String(value);
  }
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return joined(entries.flatMap(([name, inner]) => [name, keyText(inner)]));
}

export function joined(texts: readonly (string | null | undefined)[]): string | undefined {
  return texts.includes(undefined) ? undefined : JSON.stringify(texts);
}
