import { expect, test } from "vitest";
import { createGateway } from "../../gateway/index.js";
import { startGateway, startSubgraphs } from "../support/graph.js";
import { AUTH, signedIn } from "../support/tokens.js";
import { answerWith, countsOf, shop } from "./shop.js";

const PUBLIC = { "cache-control": "public, max-age=600" };

async function start(request: object[], config: any = {}, forward = "cache-control") {
  const { supergraph, subgraphs } = await startSubgraphs(shop().definitions);
  const headers = { request, response: [{ forward }] };
  const { post } = await startGateway(supergraph, { headers, ...config });
  /** The client's headers, when the root field and the entities come with these. */
  return async (root: any, entities: any, sent: Record<string, string> = {}) => {
    answerWith(subgraphs.catalog, root);
    answerWith(subgraphs.stock, entities);
    return Object.fromEntries((await post({ query: countsOf(1) }, sent)).headers);
  };
}

test("a stored entity keeps its Vary and its directives", async () => {
  const ask = await start([{ forward: "cookie" }], { entity_cache: { subgraphs: { stock: {} } } });
  await ask(PUBLIC, { "cache-control": "public, max-age=60, must-revalidate", vary: "Cookie" });
  expect(await ask(PUBLIC, { "cache-control": "no-store" })).toMatchObject({
    "cache-control": expect.stringMatching(/^must-revalidate, public, max-age=(60|[1-5]\d)$/),
    vary: "Cookie",
  });
});

test("a part for a signed-in user makes the whole private, wherever the token was", async () => {
  const ask = await start([], { auth: { ...AUTH, token: { cookie: "id" } } });
  const { authorization } = await signedIn();
  const shared = { "cache-control": "public, max-age=600, s-maxage=600" };
  for (const sent of [{ authorization }, { cookie: `id=${authorization.slice(7)}` }] as any[]) {
    const headers = await ask(shared, { "cache-control": "max-age=60" }, sent);
    expect(headers["cache-control"]).toMatch(/^private, max-age=\d\d$/);
  }
});

test.each([
  [[{ rename: "x-tenant", to: "x-a" }], "x-tenant"],
  [[{ forward: "x-*" }, { rename: "tenant", to: "x-a" }], "X-A, tenant"],
  [[{ forward: "x-a" }, { set: "x-a", value: "1" }], undefined],
  [[{ forward: "x-a" }, { remove: "x-*" }], undefined],
  [[{ forward: "x-a" }, { set: "x-a", init_payload: "a" }], "X-A"],
  [[{ forward: "*" }, { set: "x-a", claim: "sub" }], "authorization, cookie"],
])("with the rules %j, Vary: X-A reaches the client as %s", async (rules, vary) => {
  const ask = await start(rules, { auth: { ...AUTH, token: { cookie: "id" } } });
  expect((await ask(PUBLIC, { ...PUBLIC, vary: "X-A" })).vary).toBe(vary);
});

test("an answer that needs a token varies with it", async () => {
  const ask = await start([], { auth: { ...AUTH, required: true } });
  expect((await ask(PUBLIC, PUBLIC, await signedIn())).vary).toBe("authorization");
});

test("nobody may keep what varies with a plugin's header", async () => {
  const { supergraph, subgraphs } = await startSubgraphs(shop().definitions);
  const gateway = await createGateway({
    supergraph,
    config: { headers: { response: [{ forward: "cache-control" }] } },
    plugins: [
      {
        name: "a",
        onSubgraphRequest: ({ headers }) => void Object.assign(headers, { "x-a": "1" }),
      },
    ],
  });
  const { url } = await gateway.listen({ port: 0 });
  const cacheControl = async (vary: string) => {
    for (const subgraph of Object.values(subgraphs)) answerWith(subgraph, { ...PUBLIC, vary });
    return (await fetch(`${url}?query=${countsOf(1)}`)).headers.get("cache-control");
  };
  const values = [await cacheControl("x-a"), await cacheControl("Accept-Encoding, Origin")];
  await gateway.close();
  expect(values).toEqual(["no-store", expect.stringContaining("public")]);
});

test("one part's headers for a CDN do not speak for the other", async () => {
  const ask = await start([], {}, "*");
  const forCdn = { ...PUBLIC, "cdn-cache-control": "max-age=900" };
  expect((await ask(forCdn, forCdn))["cdn-cache-control"]).toBe("max-age=900");
  expect((await ask(forCdn, PUBLIC))["cdn-cache-control"]).toBe("no-store");
});

test("time that a response has spent elsewhere is taken off", async () => {
  const ask = await start([], {}, "*");
  const date = new Date(Date.now() - 500_000).toUTCString();
  for (const old of [{ age: "500" }, { date }]) {
    const headers = await ask(PUBLIC, { ...PUBLIC, ...old });
    expect(headers["cache-control"]).toMatch(/^public, max-age=(100|\d\d)$/);
    expect(headers).not.toHaveProperty("age");
  }
});
