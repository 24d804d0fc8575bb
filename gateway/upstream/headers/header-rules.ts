import { stringifyJson } from "../../../common/json.js";
import { readClaim } from "../../../common/read-claim.js";
import type { HeaderMap } from "../upstream-request.js";
import { isForwardableByPattern, isSendable } from "./header-names.js";
import type { HeaderRule } from "./header-rules-schema.js";

type Values = Readonly<Record<string, unknown>> | undefined;
type Result = Record<string, string | string[] | undefined>;

/** What rules read from. */
export interface HeaderSources {
  readonly headers: HeaderMap;
  readonly claims?: Values;
  readonly initPayload?: Values;
}

type Step = (sources: HeaderSources, result: Result) => void;

/** A list of rules, prepared once and applied to many messages. */
export class HeaderRules {
  private readonly steps: Step[];
  /** Names that only a claim may fill. */
  private readonly claimed: ReadonlySet<string>;

  constructor(private readonly rules: readonly HeaderRule[]) {
    this.claimed = new Set(rules.flatMap((rule) => ("claim" in rule ? [spelling(rule.set)] : [])));
    this.steps = rules.map((rule) => this.prepare(rule));
  }

  apply(sources: HeaderSources): HeaderMap {
    const result: Result = Object.create(null);
    for (const step of this.steps) step(sources, result);
    return result;
  }

  /** The client's headers that decide the value of `name`. Nothing, if no rule gives it. */
  sourcesOf(name: string, claimSources: readonly string[]): string[] | undefined {
    let sources: string[] | undefined;
    for (const rule of this.rules) {
      if (drops(rule, name)) sources = undefined;
      const added = this.sourcesIn(rule, name, claimSources);
      if (added) sources = [...(sources ?? []), ...added];
    }
    return sources;
  }

  private sourcesIn(
    rule: HeaderRule,
    name: string,
    claimSources: readonly string[],
  ): readonly string[] | undefined {
    if ("set" in rule) {
      if (rule.set !== name) return undefined;
      return "claim" in rule ? claimSources : [];
    }
    if (this.isClaimed(name)) return undefined;
    if ("rename" in rule) return rule.to === name ? [rule.rename] : undefined;
    if (!("forward" in rule)) return undefined;
    const isMatched = isForwardableByPattern(name) && matcherOf(rule.forward).test(name);
    return rule.forward === name || isMatched ? [name] : undefined;
  }

  private prepare(rule: HeaderRule): Step {
    if ("remove" in rule) return remove(rule.remove);
    if ("rename" in rule) return this.copy(rule.rename, rule.to);
    if ("forward" in rule) {
      const { forward: name, default: fallback } = rule;
      return name.includes("*") ? this.copyMatching(name) : this.copy(name, name, fallback);
    }
    if ("value" in rule) return (_sources, result) => put(result, rule.set, rule.value);
    if ("claim" in rule) {
      return ({ claims }, result) => put(result, rule.set, textAt(claims, rule.claim));
    }
    if (this.isClaimed(rule.set)) return () => {};
    return ({ initPayload }, result) => {
      put(result, rule.set, textAt(initPayload, rule.init_payload));
    };
  }

  private copy(from: string, to: string, fallback?: string): Step {
    const isClaimed = this.isClaimed(to);
    return ({ headers }, result) => {
      if (from !== to) delete result[from];
      const isThere = !isClaimed && Object.hasOwn(headers, from) && !isHopByHop(headers, from);
      put(result, to, isThere ? headers[from] : (result[to] ?? fallback));
    };
  }

  private copyMatching(pattern: string): Step {
    const matcher = matcherOf(pattern);
    return ({ headers }, result) => {
      for (const name of Object.keys(headers)) {
        if (!matcher.test(name) || !isForwardableByPattern(name)) continue;
        if (!this.isClaimed(name) && !isHopByHop(headers, name)) put(result, name, headers[name]);
      }
    };
  }

  private isClaimed(name: string): boolean {
    return this.claimed.size > 0 && this.claimed.has(spelling(name));
  }
}

/** Whether the rule discards what earlier ones gave for `name`. */
function drops(rule: HeaderRule, name: string): boolean {
  if ("remove" in rule) return matcherOf(rule.remove).test(name);
  if ("rename" in rule) return rule.rename === name && rule.to !== name;
  return "value" in rule && rule.set === name;
}

function remove(pattern: string): Step {
  const matcher = matcherOf(pattern);
  return (_sources, result) => {
    for (const name in result) if (matcher.test(name)) delete result[name];
  };
}

function put(result: Result, name: string, value: string | string[] | undefined): void {
  if (value !== undefined) result[name] = value;
}

function matcherOf(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(/[$+.^|]/g, "\\$&").replace(/\*+/g, ".*")}$`);
}

/** CGI-style servers read `x_user` as `x-user`, and PHP `x.user` too, so they count as one name. */
function spelling(name: string): string {
  return name.replace(/[^a-z\d]/g, "-");
}

/** `Connection` lists further headers that are meant for this hop only. */
function isHopByHop({ connection }: HeaderMap, name: string): boolean {
  if (connection === undefined || connection === "keep-alive") return false;
  return String(connection)
    .split(",")
    .some((token) => token.trim().toLowerCase() === name);
}

/** A value as a header: text in UTF-8, anything else as JSON. Nothing, if HTTP would alter it. */
function textAt(values: Values, path: string): string | undefined {
  const value = readClaim(values, path);
  if (value === undefined || value === null) return undefined;
  const text = typeof value === "string" ? value : stringifyJson(value);
  const bytes = Buffer.from(text).toString("latin1");
  return isSendable(bytes) && text.trim() === text ? bytes : undefined;
}
