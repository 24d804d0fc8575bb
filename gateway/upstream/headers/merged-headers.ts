/**
 * Makes one set of headers for the client from the responses of one request.
 *
 * If the rules pass on any header by which a cache may keep the answer, the client also gets a
 * `Cache-Control` and a `Vary` that allow no more than each response did, rule or no rule.
 */
import type { HeaderMap } from "../upstream-request.js";
import {
  aged,
  cacheControlOf,
  listOf,
  madePrivate,
  timeOf,
  whenAuthorized,
} from "./cache-control.js";
import { clientVary, type Derivation } from "./client-vary.js";
import { strictestCacheControl } from "./strictest-cache-control.js";

/** Headers whose lines add up. Of any other, the last response's value stands. */
const ADDITIVE = new Set(["set-cookie", "server-timing"]);
/** A CDN obeys these in place of `Cache-Control`. */
const FOR_CDN = /^surrogate-control$|.-cache-control$/;
const LETS_CACHE = /^(?:expires|last-modified|surrogate-control)$|(?:^|-)cache-control$/;

/** One subgraph response. */
export interface Part {
  readonly received: HeaderMap;
  /** What the response rules made of them. */
  readonly passed: HeaderMap;
  readonly request: Derivation;
  /** Whether the client or the gateway gave credentials for it. */
  readonly isAuthorized: boolean;
}

/** What the gateway itself knows about the answer. */
export interface Whole {
  /** False for a stream, and for a response with errors. */
  readonly isCacheable: boolean;
  readonly isPrivate: boolean;
  readonly vary: readonly string[];
}

export class MergedHeaders {
  private readonly parts: (Part & { cacheControl: string | undefined; at: number })[] = [];
  private readonly values = new Map<string, string[]>();

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  add(part: Part): void {
    this.parts.push({ ...part, cacheControl: cacheControlFor(part), at: performance.now() });
    for (const [name, value = []] of Object.entries(part.passed)) {
      const earlier = ADDITIVE.has(name) ? (this.values.get(name) ?? []) : [];
      this.values.set(name, [...new Set(earlier.concat(value))]);
    }
  }

  /** One pair for each line. */
  lines(whole: Whole): [name: string, value: string][] {
    const { values } = this;
    const letsCache = [...values.keys()].some((name) => LETS_CACHE.test(name));
    if (letsCache || values.has("vary")) values.set("vary", this.vary(whole));
    if (letsCache) this.restrictCaching(whole);
    return [...values].flatMap(([name, lines]) =>
      lines.map((line): [string, string] => [name, line]),
    );
  }

  private vary(whole: Whole): string[] {
    const names = this.parts.flatMap(({ received, passed, request }) => {
      const isForwarded = passed.vary === received.vary;
      const fromRules = isForwarded ? [] : listOf(passed.vary);
      return [...clientVary(received.vary, request, isForwarded), ...fromRules];
    });
    const distinct = new Map([...names, ...whole.vary].map((name) => [name.toLowerCase(), name]));
    if (distinct.has("*")) return ["*"];
    return distinct.size > 0 ? [[...distinct.values()].join(", ")] : [];
  }

  private restrictCaching({ isCacheable, isPrivate }: Whole): void {
    const { values, parts } = this;
    const now = performance.now();
    const left = parts.map(
      ({ cacheControl, at }) => cacheControl && aged(cacheControl, Math.floor((now - at) / 1000)),
    );
    // No request matches `Vary: *`, but some CDNs pay no heed to `Vary`.
    const isReusable = isCacheable && values.get("vary")?.[0] !== "*";
    let value = isReusable ? strictestCacheControl(left) : "no-store";
    if (isPrivate) value = madePrivate(value);
    // Or a cache would guess a lifetime from one part's date.
    if (values.has("last-modified") && !/max-age|no-store/i.test(value)) value += ", max-age=0";
    values.set("cache-control", [value]);
    values.delete("age");
    if (values.has("expires")) values.set("expires", [earliestExpiry(parts)]);

    if (!isReusable || isPrivate || parts.some(isOneUsers)) this.keepFromCdn(() => true);
    else this.keepFromCdn((name) => new Set(parts.map(({ passed }) => passed[name])).size > 1);
  }

  private keepFromCdn(applies: (name: string) => boolean): void {
    for (const name of this.values.keys()) {
      if (FOR_CDN.test(name) && applies(name)) this.values.set(name, ["no-store"]);
    }
  }
}

function isOneUsers({ isAuthorized, received }: Part): boolean {
  return isAuthorized || received["set-cookie"] !== undefined;
}

/** A rule's `Cache-Control` stands in for the subgraph's. Nothing, if the rules keep it all back. */
function cacheControlFor({ received, passed, isAuthorized }: Part): string | undefined {
  if (!Object.keys(passed).some((name) => LETS_CACHE.test(name))) return undefined;
  const value = cacheControlOf({ ...received, ...passed });
  return value !== undefined && isAuthorized ? whenAuthorized(value) : value;
}

function earliestExpiry(parts: readonly Part[]): string {
  const dates = parts.flatMap(({ passed }) => passed.expires ?? []);
  return dates.reduce((a, b) => ((timeOf(b) ?? 0) < (timeOf(a) ?? 0) ? b : a));
}
