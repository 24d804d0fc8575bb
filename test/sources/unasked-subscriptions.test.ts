// A project that is older than its services' subscriptions has to work as it did.
import { parse } from "graphql";
import { expect, it } from "vitest";
import { composeSources } from "../../composition/compose-sources.js";
import { generated, LINK, serveSources, subgraphFolder } from "./services.js";
import { allEvents } from "./subscribe.js";

const FILES = {
  "a.graphql": `type Query { user: User  audits: [Audit] }  type Mutation { save: Int  wipe: Int }
    type Subscription { ping: Int  ticked: Tick  audited: Event }
    type User { id: ID }  type Audit { id: ID }  type Event { audit: Audit }  type Tick { n: Int }`,
  "b.graphql": `type Query { ok: Int }  type Tick { at: String }
    type Subscription { ping: Int  beat: Tick  other: Int }`,
};
const service = (name: string, settings = {}) => ({
  [name]: { url: "http://127.0.0.1:1", schema: `${name}.graphql`, ...settings },
});

async function generate(graphql: object, own = "") {
  const { sdl, said } = await generated(
    subgraphFolder({ graphql }, { ...FILES, "schema.graphql": own }),
  );
  return { sdl, said, served: subscriptionsIn(sdl) };
}

function subscriptionsIn(sdl: string) {
  return parse(sdl)
    .definitions.flatMap((node: any) => (node.name?.value === "Subscription" ? node.fields : []))
    .map(({ name }) => name.value)
    .sort()
    .join(" ");
}

it.each([
  [{}, "audited ping ticked", /^$/],
  [{ hide: ["Query.*", "!Query.user"] }, "", /^$/],
  [{ hide: ["Mutation.*", "!Mutation.save"] }, "", /^$/],
  [{ hide: ["Query.*", "!Query.user", "!Subscription.ping"] }, "ping", /^$/],
  [{ hide: ["Query.audits"] }, "ping ticked", /"Subscription.audited".*leads to "Audit"/],
  [{ hide: ["Query.audits", "!Subscription.audited"] }, "audited ping ticked", /^$/],
  [{ rename: { User: "Tick" } }, "audited ping", /its type "Tick" is taken/],
])("with %j, serves: %s", async (settings, served, warning) => {
  const result = await generate(service("a", settings));
  expect(result.served).toBe(served);
  expect(result.said).toMatch(warning);
});

it("leaves out those whose name or type two services have, until the config chooses", async () => {
  const both = await generate({ ...service("a"), ...service("b") });
  expect(both.served).toBe("audited other");
  expect(both.said).toContain('of "b" is left out, because another service also has "Tick"');

  const chosen = await generate({
    ...service("a", { hide: ["!Subscription.ping"] }),
    ...service("b", { prefix: { types: "B" } }),
  });
  expect(chosen.served).toBe("audited beat other ping ticked");
});

it.each([
  ["schema { query: Query }", ""],
  ["schema { query: Query  subscription: Own }  type Own { mine: Int }", ""],
  ["enum Tick { FAST }", "audited ping"],
  ["type Subscription { mine: Int  ping: String }", "audited mine ping ticked"],
])("makes room for the user's `%s`", async (own, served) => {
  const { sdl, ...result } = await generate(service("a"), own);
  expect(result.served).toBe(served);
  expect(composeSources([{ name: "a", url: "", sdl }]).warnings).toEqual([]);
});

it("runs the user's own resolver for a subscription that the service also has", async () => {
  const { url } = await serveSources(
    { graphql: service("a") },
    {
      ...FILES,
      "schema.graphql": "type Subscription { ping: Int }",
      "resolvers.ts": `export const resolvers = {
        Subscription: { ping: { async *subscribe() { yield { ping: 7 }; } } } };`,
    },
  );
  expect(await allEvents(url, "subscription { ping }")).toEqual([{ data: { ping: 7 } }]);
});

it.each([
  ["type Subscription { ping: Int }", "ping"],
  ["type Query { tick: Tick }  type Tick { n: String }", ""],
])("composes without them beside a subgraph with `%s`", async (sdl, served) => {
  const other = { name: "other", url: "", sdl: LINK + sdl };
  const unasked = await generate(service("a"));
  const composed = composeSources([{ name: "a", url: "", sdl: unasked.sdl }, other]);
  expect(subscriptionsIn(composed.sdl)).toBe(served);
  expect(composed.warnings).toMatchObject([{ code: "SUBSCRIPTIONS_LEFT_OUT", subgraph: "a" }]);

  const asked = await generate(service("a", { hide: ["!Subscription.*"] }));
  expect(() => composeSources([{ name: "a", url: "", sdl: asked.sdl }, other])).toThrow();
});
