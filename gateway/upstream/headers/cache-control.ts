import type { HeaderMap } from "../upstream-request.js";

/** A `Cache-Control` value, by lower-case name. A directive without an argument has "". */
export type Directives = Map<string, string>;

/** How long a response is fresh, for any cache and for shared ones. */
export const LIFETIMES = ["max-age", "s-maxage"];
/** How long it may be served after that. */
export const STALE_TIMES = ["stale-while-revalidate", "stale-if-error"];
/** With one of these, HTTP lets a shared cache keep the response to an authorized request. */
const SHARES_AUTHORIZED = ["public", "s-maxage", "must-revalidate"];

const DIRECTIVE = /([^\s,;="]+)\s*(?:=\s*("(?:[^"\\]|\\.)*"|[^\s,;]*))?/g;
/** HTTP's own ceiling for a number of seconds. */
const MOST_SECONDS = 2 ** 31;
/** `Date` counts whole seconds and servers reuse it, so a new response may seem this old. */
const DATE_SLACK = 2;

/** Of a number that is given twice, the smaller holds. */
export function directivesOf(value: string): Directives {
  const directives: Directives = new Map();
  for (const [, name = "", argument = ""] of value.toLowerCase().matchAll(DIRECTIVE)) {
    const earlier = directives.get(name);
    if (earlier === undefined || seconds(argument) < seconds(earlier)) {
      directives.set(name, argument);
    }
  }
  return directives;
}

export function textOf(directives: Directives): string {
  return [...directives].map(([name, value]) => (value ? `${name}=${value}` : name)).join(", ");
}

/** A value that is absent or not a number counts as zero, which makes a response stale. */
export function seconds(text = ""): number {
  return Math.min(Number(/^\s*"?(\d+)"?\s*$/.exec(text)?.[1] ?? 0), MOST_SECONDS);
}

/** The items of a header such as `Vary`. */
export function listOf(header: HeaderMap[string]): string[] {
  return String(header ?? "").match(/[^\s,]+/g) ?? [];
}

/**
 * One `Cache-Control` value that says all that a response's headers say about keeping it, counted
 * from now: `Expires`, `Age`, `Date`, `Pragma` and `Set-Cookie` are worked in. So it stays true
 * when those headers are left behind. Nothing, if the response does not say.
 */
export function cacheControlOf(headers: HeaderMap): string | undefined {
  const pragma = listOf(headers.pragma).some((item) => item.toLowerCase() === "no-cache");
  let value = headers["cache-control"]?.toString() ?? (pragma ? "no-cache" : undefined);
  const now = Date.now();
  const date = timeOf(headers.date) ?? now;
  if (headers.expires !== undefined && !directivesOf(value ?? "").has("max-age")) {
    const lifetime = Math.max(0, Math.floor(((timeOf(headers.expires) ?? 0) - date) / 1000));
    value = `${value ? `${value}, ` : ""}max-age=${lifetime}`;
  }
  if (value === undefined) return undefined;
  // A cookie may open a session, and then the data that came with it is that session's.
  if (headers["set-cookie"] && !directivesOf(value).has("public")) value = madePrivate(value);
  const sinceDate = Math.floor((now - date) / 1000);
  const ages = [...listOf(headers.age).map(seconds), sinceDate > DATE_SLACK ? sinceDate : 0];
  return aged(value, Math.max(...ages));
}

/** What is left of `value` after so many seconds. */
export function aged(value: string, age: number): string {
  if (age <= 0) return value;
  const directives = directivesOf(value);
  const shorten = (name: string, by: number): void => {
    const time = directives.get(name);
    if (time !== undefined) directives.set(name, String(Math.max(0, seconds(time) - by)));
  };
  const shortest = Math.min(seconds(directives.get("max-age")), sharedLifetime(directives) ?? 0);
  for (const name of LIFETIMES) shorten(name, age);
  for (const name of STALE_TIMES) shorten(name, Math.max(0, age - shortest));
  return textOf(directives);
}

/** The seconds for which a shared cache may call the response fresh, if it says. */
export function sharedLifetime(directives: Directives): number | undefined {
  const time = directives.get("s-maxage") ?? directives.get("max-age");
  return time === undefined ? undefined : seconds(time);
}

/** Spells out what `value` means in the response to a request with credentials. */
export function whenAuthorized(value: string): string {
  const directives = directivesOf(value);
  return SHARES_AUTHORIZED.some((name) => directives.has(name)) ? value : madePrivate(value);
}

export function madePrivate(value: string): string {
  const directives = directivesOf(value);
  if (directives.has("no-store")) return value;
  for (const name of ["private", "public", "s-maxage"]) directives.delete(name);
  return textOf(new Map([["private", ""], ...directives]));
}

/** `Date.parse` alone would take "0" or "3600" for a year, and a date without a zone as local. */
export function timeOf(header: HeaderMap[string]): number | undefined {
  if (typeof header !== "string" || !/\d\d:\d\d:\d\d/.test(header)) return undefined;
  const time = Date.parse(/ \d{4}$/.test(header) ? `${header} GMT` : header);
  return Number.isNaN(time) ? undefined : time;
}
