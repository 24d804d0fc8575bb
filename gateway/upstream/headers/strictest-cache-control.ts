import {
  type Directives,
  directivesOf,
  LIFETIMES,
  madePrivate,
  STALE_TIMES,
  seconds,
  sharedLifetime,
} from "./cache-control.js";

/** One part that has any of these forbids serving the whole when it is stale. */
const REVALIDATIONS = ["no-cache", "must-revalidate", "proxy-revalidate"];

/**
 * The `Cache-Control` of a response that is made of parts with these values: it has every part's
 * restrictions, only the permissions that all parts give, and the shortest of their times.
 */
export function strictestCacheControl(values: readonly (string | undefined)[]): string {
  const [first] = values;
  if (first !== undefined && values.every((value) => value === first)) return first;

  const parts = [...new Set(values)].map((value) => directivesOf(value ?? "no-store"));
  const inAny = (name: string): boolean => parts.some((part) => part.has(name));
  if (inAny("no-store")) return "no-store";

  const times = REVALIDATIONS.some(inAny) ? LIFETIMES : [...LIFETIMES, ...STALE_TIMES];
  const merged = [
    ...[...REVALIDATIONS, "no-transform"].filter(inAny),
    ...(parts.every((part) => part.has("public")) ? ["public"] : []),
    ...times.filter(inAny).map((name) => `${name}=${shortest(parts, name)}`),
  ].join(", ");
  return inAny("private") ? madePrivate(merged) : merged || "no-store";
}

function shortest(parts: readonly Directives[], name: string): number {
  const timeIn = (part: Directives): number =>
    name === "s-maxage" ? (sharedLifetime(part) ?? 0) : seconds(part.get(name));
  return parts.reduce((least, part) => Math.min(least, timeIn(part)), Number.POSITIVE_INFINITY);
}
