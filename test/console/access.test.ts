import { once } from "node:events";
import { createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { withConsole } from "../../cli/dev/with-console.js";
import { gatewayConfigSchema } from "../../gateway/config/gateway-config.js";
import { PRICED, PRICES, startShop } from "../gateway/shop.js";
import { consoleAt, WITH_CONSOLE } from "./admin.js";

const DATA = ["graph", "status", "traffic", "trace?id=1"].map((name) => `/console/api/${name}`);
const PAGE = ["/console/", "/console/assets/console.js", "/console/assets/graphiql.css"];
const RUN = "/console/api/run";

it("is off unless configured, and never on the clients' port", async () => {
  const off = await startShop({ admin: { port: 0 } });
  expect(await consoleAt(off.adminUrl).statusOf("/console/")).toBe(404);

  const on = await startShop(WITH_CONSOLE);
  expect(await consoleAt(new URL(on.url).origin).statusOf("/console/")).toBe(404);
  const page = await fetch(on.adminUrl!);
  expect([page.status, page.url]).toEqual([200, `${on.adminUrl}/console/`]);
  expect(await consoleAt(on.adminUrl).statusOf("/console/assets/other.js")).toBe(404);
});

it("needs an admin port, and a token beyond loopback", async () => {
  await expect(startShop({ console: true })).rejects.toThrow('Set "admin.port" too.');
  await expect(startShop({ console: true, admin: { host: "0.0.0.0", port: 0 } })).rejects.toThrow(
    'needs "admin.token"',
  );
});

it.each([{ host: "shop.example" }, { origin: "https://shop.example" }, { origin: "null" }])(
  "refuses every route to %o",
  async (headers) => {
    const { statusOf } = consoleAt((await startShop(WITH_CONSOLE)).adminUrl);
    for (const path of [...PAGE, ...DATA]) expect(await statusOf(path, headers), path).toBe(403);
    expect(await statusOf(RUN, headers, "POST")).toBe(403);
  },
);

it("with a token, serves only the page without it, and passes it to no subgraph", async () => {
  const { adminUrl, products } = await startShop({
    console: true,
    admin: { port: 0, token: "admin-token" },
    headers: { request: [{ forward: "*" }] },
  });
  const { statusOf, run } = consoleAt(adminUrl);
  for (const path of PAGE) expect(await statusOf(path), path).toBe(200);
  for (const path of DATA) expect(await statusOf(path), path).toBe(401);
  expect((await run({ query: PRICES })).status).toBe(401);

  const admin = { authorization: "Bearer admin-token", cookie: "admin=1" };
  expect((await run({ query: PRICES }, admin)).events[0].result).toEqual(PRICED);
  await run({ query: PRICES, extensions: { headers: { Authorization: "Bearer user" } } }, admin);
  expect(products.requests.map(({ headers }) => [headers.authorization, headers.cookie])).toEqual([
    [undefined, undefined],
    ["Bearer user", undefined],
  ]);
});

it("holds Explore to the gateway's limits, and names a faulty header", async () => {
  const { adminUrl } = await startShop({ ...WITH_CONSOLE, limits: { max_tokens: 4 } });
  const { run } = consoleAt(adminUrl);
  const [{ result, trace }] = (await run({ query: PRICES })).events;
  expect(result.errors[0].extensions.setting).toBe("limits.max_tokens");
  expect(trace.outcome).toBe("refused");

  for (const value of ["two\nlines", { nested: 1 }, null]) {
    const { status, text } = await run({ query: PRICES, extensions: { headers: { a: value } } });
    expect([status, text]).toEqual([400, expect.stringContaining('The header \\"a\\"')]);
  }
});

const inDev = (config: object) => withConsole(gatewayConfigSchema.parse(config));

it("is on in dev, unless the config says no or opens its admin port to all", async () => {
  expect(await inDev({ port: 0 })).toMatchObject({
    console: { recent: 200 },
    admin: { host: "127.0.0.1", port: 0 },
  });
  expect(await inDev({ admin: { port: 9 } })).toMatchObject({ console: {}, admin: { port: 9 } });
  expect(await inDev({ console: false })).not.toHaveProperty("admin");
  expect((await inDev({ admin: { host: "0.0.0.0", port: 9 } })).console).toBeUndefined();
});

it("takes a free port in dev when its usual one is in use", async () => {
  const holder = createServer().listen(4400, "127.0.0.1");
  onTestFinished(() => void holder.close());
  // If something else has the port, it is just as much in use.
  await once(holder, "listening").catch(() => {});
  expect((await inDev({})).admin?.port).toBe(0);
});
