import fc from "fast-check";
import CachePolicy from "http-cache-semantics";
import { expect, onTestFinished, test, vi } from "vitest";
import { termsOf } from "../../gateway/policies/entity-cache/caching-headers.js";
import { keepingTime } from "../../gateway/policies/entity-cache/keeping-time.js";
import { startGraph } from "../support/graph.js";
import { answerWith, countsOf, invalidate, shop } from "./shop.js";

const START = Date.parse("2030-01-01T00:00:00Z");
const dateAt = (seconds: number) => new Date(START + seconds * 1000).toUTCString();

const sometimes = <Value>(value: fc.Arbitrary<Value>, weight = 3) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight }, value);
const timed = (name: string) => fc.constantFrom(0, 5, 60, 600, 600).map((n) => `${name}=${n}`);
const rare = ["private", "no-cache", "no-store", "must-revalidate", "proxy-revalidate"];

const partHeaders = fc
  .record({
    "cache-control": fc
      .tuple(
        sometimes(fc.constant("public"), 1),
        fc.option(timed("max-age"), { nil: undefined }),
        sometimes(timed("s-maxage"), 2),
        sometimes(timed("stale-while-revalidate")),
        sometimes(timed("stale-if-error")),
        sometimes(fc.constantFrom(...rare), 4),
      )
      .map((directives) => directives.filter(Boolean).join(", ")),
    age: sometimes(fc.constantFrom("3", "50", "700")),
    expires: sometimes(fc.constantFrom("0", dateAt(-60), dateAt(30), dateAt(900))),
    vary: sometimes(fc.constantFrom("Cookie", "x-account", "authorization, Cookie", "*"), 1),
    "set-cookie": sometimes(fc.constant("session=1"), 8),
  })
  .map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value)));

const CLIENTS: Record<string, string>[] = [
  {},
  { cookie: "a" },
  { cookie: "b", "x-tenant": "1" },
  { authorization: "Bearer a" },
  { "x-token": "Bearer b" },
  { "x-tenant": "2" },
];

const REQUEST_RULES = [
  { forward: "cookie" },
  { forward: "authorization" },
  { rename: "x-token", to: "authorization" },
  { rename: "x-tenant", to: "x-account" },
];
const sentFor = (client: Record<string, string>) => ({
  cookie: client.cookie,
  authorization: client["x-token"] ?? client.authorization,
  "x-account": client["x-tenant"],
});

const get = (headers: object) => ({ method: "GET", url: "/", headers });

/** What an independent cache would do, from now on, with a response that it gets now. */
function judge(request: object, headers: object) {
  const [browser, cdn] = [false, true].map(
    (shared) => new CachePolicy(get(request), { status: 200, headers }, { shared }),
  );
  const within = (policy: any) => (policy.storable() ? policy : undefined);
  return { browser: within(browser), cdn: within(cdn) };
}

/** Each use that a cache could make of a response, for a client with these headers. */
const usesOf = (policy: any, client: object) => ({
  stored: Boolean(policy),
  fresh: Boolean(policy && !policy.stale()),
  served: Boolean(policy?.storable() && policy.evaluateRequest(get(client)).response),
});

test.each([["cache-control"], ["expires"], ["*"]])(
  "with %s forwarded, no cache may do more with an answer than with each of its parts",
  async (forward) => {
    const { url, subgraphs, adminUrl } = await startGraph(shop().definitions, {
      admin: { port: 0 },
      headers: { request: REQUEST_RULES, response: [{ forward }] },
      entity_cache: { subgraphs: { stock: { ttl: "1h", user_header: "cookie" } } },
    });
    onTestFinished(() => void vi.useRealTimers());
    vi.useFakeTimers({ toFake: ["Date"] });
    const seen = { hits: 0, servedByCdn: 0 };

    // With only `Expires` forwarded, a part without it would make nearly every answer `no-store`.
    const part = partHeaders.map((headers) =>
      forward === "expires" ? { expires: dateAt(900), ...headers } : headers,
    );
    const scenario = fc.record({
      client: fc.constantFrom(...CLIENTS),
      root: part,
      first: part,
      second: part,
      wait: fc.constantFrom(0, 4, 30, 100),
      ids: fc.constantFrom([1], [1, 2]),
    });
    const property = fc.asyncProperty(scenario, async (drawn) => {
      const { client, root, first, second, wait, ids } = drawn;
      const ask = async (asked: number[], entities: object, at: number) => {
        vi.setSystemTime(START + at * 1000);
        const [ofRoot, ofEntities] = [root, entities].map((it) => ({ ...it, date: dateAt(at) }));
        answerWith(subgraphs.catalog, ofRoot!);
        answerWith(subgraphs.stock, ofEntities!);
        const response = await fetch(`${url}?query=${countsOf(...asked)}`, { headers: client });
        expect(await response.json()).not.toHaveProperty("errors");
        return {
          whole: judge(client, { ...Object.fromEntries(response.headers), date: dateAt(at) }),
          root: judge(sentFor(client), ofRoot!),
          entities: judge(sentFor(client), ofEntities!),
        };
      };
      await invalidate(adminUrl, {});
      const earlier = await ask([1], first, 0);
      subgraphs.stock.requests.length = 0;
      const later = await ask(ids, second, wait);
      const [asked] = subgraphs.stock.requests;
      const isHit = !asked?.body.includes('"id":"1"');
      const parts = [later.root];
      if (isHit) parts.push(earlier.entities);
      if (asked) parts.push(later.entities);

      if (isHit) {
        seen.hits++;
        expect(first).not.toHaveProperty("set-cookie");
        const { browser, cdn } = judge({}, { ...first, date: dateAt(0) });
        // A private entry is kept for one user, as a browser would.
        expect(cdn ?? (client.cookie && browser)).toBeTruthy();
      }
      for (const after of [0, 3, 20, 59, 61, 300, 599, 601, 1300]) {
        vi.setSystemTime(START + (wait + after) * 1000);
        for (const cache of ["browser", "cdn"] as const) {
          for (const other of CLIENTS) {
            const uses = usesOf(later.whole[cache], other);
            if (cache === "cdn" && uses.served) seen.servedByCdn++;
            // Without a header on caching, an answer is never fresh, so it is as good as not stored.
            if (!later.whole[cache]?.timeToLive()) continue;
            for (const part of parts) {
              const allowed = usesOf(part[cache], sentFor(other));
              for (const use of ["stored", "fresh", "served"] as const) {
                if (uses[use] && !allowed[use])
                  throw new Error(`${use} by a ${cache} at ${after}s`);
              }
            }
          }
        }
      }
    });
    await fc.assert(property, { seed: 12, numRuns: Number(process.env.FUZZ_RUNS ?? 120) });
    // `no-store` everywhere would satisfy the rule.
    expect(seen.hits).toBeGreaterThan(5);
    expect(seen.servedByCdn).toBeGreaterThan(5);
  },
);

test("the entity cache keeps an entity no longer than a shared cache would", () => {
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ["Date"], now: START });
  const property = fc.property(partHeaders, (headers) => {
    // `ttl` speaks for a response that gives no time. The judge never keeps `proxy-revalidate`.
    fc.pre(/max-?age/.test(headers["cache-control"] ?? "") || "expires" in headers);
    fc.pre(!headers["cache-control"]?.includes("proxy-revalidate"));
    const { cdn } = judge({}, headers);
    const allowed = cdn ? Math.max(0, cdn.maxAge() - cdn.age()) * 1000 : 0;
    const kept = keepingTime(headers, termsOf(headers), false)(3_600_000);
    expect(kept).toBe(headers["set-cookie"] ? 0 : allowed);
  });
  fc.assert(property, { seed: 12, numRuns: 2000 });
});
