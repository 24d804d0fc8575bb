import { RawNumber, stringifyJson } from "../../../common/json.js";

/** JSON in which a `bigint` from a custom scalar keeps every digit. */
export function stringifyResponse(response: object): string {
  try {
    return stringifyJson(response);
  } catch {
    return stringifyJson(withoutBigInts(response));
  }
}

function withoutBigInts(value: unknown): unknown {
  if (typeof value === "bigint") return new RawNumber(String(value));
  if (typeof value !== "object" || value === null || "toJSON" in value) return value;
  if (Array.isArray(value)) return value.map(withoutBigInts);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withoutBigInts(item)]),
  );
}
