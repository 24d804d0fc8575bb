import { expect, onTestFinished, test, vi } from "vitest";
import { createLogger } from "../../common/logger.js";
import { createGateway } from "../../gateway/index.js";
import { ROOT } from "../support/checkout.js";
import { startSennit } from "../support/cli.js";
import { clientOf, startSubgraphs } from "../support/graph.js";

const ROWS = [
  { id: "1", name: "Rope", price: 10, tags: [{ text: "long" }] },
  { id: "2", name: "Anchor", price: 20, tags: [{ text: "heavy" }] },
];

/** `price`, `tags` and `motto` move from `old` to `next`, which has what `changes` says instead. */
async function start(config: object = {}, changes: Record<string, object> = {}, plugins = []) {
  const rows = [...ROWS];
  const moved = '@override(from: "old", label: "move")';
  const { supergraph, subgraphs } = await startSubgraphs({
    old: {
      sdl: `type Query { products: [Product!]!, things: [Thing], motto: String }
        type Mutation { touch: Product }
        type Product @key(fields: "id") { id: ID!, name: String, price: Int!, tags: [Tag] }
        type Tag @shareable { text: String }
        type Coupon { price: Int!, code: String }
        union Thing = Product | Coupon`,
      resolvers: {
        Query: {
          products: () => rows,
          things: () => [
            { __typename: "Coupon", price: 1 },
            { __typename: "Product", ...rows[1] },
          ],
          motto: () => "Hold fast",
        },
        Mutation: { touch: () => rows[0] },
      },
    },
    other: { sdl: "type Query { status: String }" },
    next: {
      sdl: `type Query { motto: String ${moved} }
        type Product @key(fields: "id") { id: ID!, price: Int! ${moved}, tags: [Tag] ${moved} }
        type Tag @shareable { text: String }`,
      resolvers: {
        Query: { motto: () => "Let go" },
        Product: {
          __resolveReference: ({ id }) => ({
            ...ROWS.find((row) => row.id === id),
            ...changes[id],
          }),
        },
      },
    },
  });
  const logs: any[] = [];
  const gateway = await createGateway({
    supergraph,
    plugins,
    logger: createLogger("info", { write: (line) => void logs.push(JSON.parse(line)) }),
    config: {
      admin: { port: 0 },
      metrics: true,
      console: true,
      override_labels: { move: { shadow: 100 } },
      ...config,
    },
  });
  onTestFinished(() => gateway.close());
  const get = (path: string) => fetch(`${gateway.adminUrl}${path}`);
  const report = async () => (await (await get("/console/api/shadows")).json()) as any;
  /** The field's figures, once it has been compared so often. */
  const compared = (coordinate: string, count = 1) =>
    vi.waitFor(async () => {
      const field = (await report()).fields.find((each) => each.coordinate === coordinate);
      expect(field.compared).toBe(count);
      return field;
    }, WAIT);
  const metrics = async () => (await get("/metrics")).text();
  const { query, post } = clientOf((await gateway.listen({ port: 0 })).url);
  return { ...subgraphs, rows, logs, query, post, report, compared, metrics };
}

const WAIT = { timeout: 20_000, interval: 20 };
const PRICES = "query Prices { products { id cost: price } }";
const OLD_PRICES = { products: ROWS.map(({ id, price }) => ({ id, cost: price })) };

test("the client gets the old value before the new subgraph has answered", async () => {
  const { next, query, compared, metrics, logs } = await start({}, { 2: { price: 21 } });
  const { promise: released, resolve: release } = withResolvers();
  next.intercept = async ({ response, answer }) => response.end(await released.then(answer));
  expect(await query(PRICES)).toEqual({ data: OLD_PRICES });
  await vi.waitFor(() => expect(next.requests).toHaveLength(1), WAIT);
  release();

  const field = await compared("Product.price");
  expect(field).toMatchObject({ label: "move", from: "old", to: "next", different: 1 });
  expect(field.recent).toEqual([
    {
      at: expect.any(Number),
      requestId: expect.any(String),
      operation: "Prices",
      path: "products[1].cost",
    },
  ]);
  expect([field.oldMs[0] > 0, field.newMs[0] > 0]).toEqual([true, true]);
  const text = await metrics();
  const labels = 'label="move",field="Product.price"';
  expect(text).toContain(`sennit_shadow_comparisons_total{${labels},result="different"} 1`);
  expect(text).toContain(`sennit_shadow_duration_seconds_count{${labels},side="new"} 1`);
  expect(logs.filter((line) => line.field)).toMatchObject([{ path: "products[1].cost" }]);
  expect(logs.find((line) => line.field).values).toBeUndefined();
});

test("each field is judged by itself, with its selection, and shows values if asked", async () => {
  const config = { override_labels: { move: { shadow: 100, show_values: true } } };
  const { query, compared } = await start(config, { 1: { tags: [{ text: "short" }] } });
  await query("{ motto products { price tags { text } } }");
  expect(await compared("Product.price")).toMatchObject({ different: 0, recent: [] });
  expect((await compared("Product.tags")).recent).toMatchObject([
    { path: "products[0].tags[0].text", values: { old: '"long"', new: '"short"' } },
  ]);
  expect((await compared("Query.motto")).recent).toMatchObject([{ values: { new: '"Let go"' } }]);
});

test("a member of a union is compared, and another member's field of that name is not", async () => {
  const { query, compared } = await start({}, { 2: { price: 21 } });
  await query("{ things { ... on Coupon { price code } ... on Product { price } } }");
  expect((await compared("Product.price")).recent).toMatchObject([{ path: "things[1].price" }]);
});

test("an error of the new subgraph is a difference, though it nulls all the data", async () => {
  const { query, compared } = await start({}, { 2: { price: null } });
  expect(await query("{ products { id price tags { text } } }")).not.toHaveProperty("errors");
  expect((await compared("Product.price")).recent).toMatchObject([{ path: "products[1].price" }]);
  await compared("Product.tags", 0);
});

test.each(["id", "name"])(
  "objects that changed places, as their %s shows, are no difference",
  async (leaf) => {
    const { old, rows, query, compared } = await start();
    old.intercept = async ({ response, answer }) => {
      response.end(await answer());
      rows.reverse();
    };
    await query(`{ motto products { ${leaf} price } }`);
    await compared("Query.motto");
    await compared("Product.price", 0);
  },
);

test("a request that both plans have is sent once", async () => {
  const { old, next, other, query, compared } = await start();
  await query("{ motto status }");
  await compared("Query.motto");
  expect(old.requests).toHaveLength(1);
  expect(next.requests).toHaveLength(1);
  expect(other.requests).toHaveLength(1);
});

test("only the drawn queries are shadowed: no mutation, and none that has its label on", async () => {
  const overrideLabels = (labels, { headers }) => (headers["x-beta"] ? labels : []);
  const config = { override_labels: { move: { shadow: 5 } } };
  const { old, next, query, compared } = await start(config, {}, [{ overrideLabels }]);
  const random = vi.spyOn(Math, "random").mockReturnValue(0.05);
  onTestFinished(() => random.mockRestore());
  await query(PRICES);
  random.mockReturnValue(0.049);
  await query("mutation { touch { price } }");
  await query("{ products { name } }");
  expect((await query("{ motto }", {}, { "x-beta": "1" })).data.motto).toBe("Let go");
  await query(PRICES);
  await compared("Product.price");
  expect(next.requests).toHaveLength(2);
  expect(old.requests.filter(({ query }) => query.startsWith("mutation"))).toHaveLength(1);
});

test("a shadow has the client's headers, by the rules and the plugins", async () => {
  const onSubgraphRequest = (request) => void Object.assign(request.headers, { "x-signed": "yes" });
  const headers = { request: [{ forward: "x-user" }] };
  const { next, query, compared } = await start({ headers }, {}, [{ onSubgraphRequest }]);
  await query(PRICES, {}, { "x-user": "ann" });
  await compared("Product.price");
  expect(next.requests[0]!.headers).toMatchObject({ "x-user": "ann", "x-signed": "yes" });
});

test("a shadow's hooks add no header to an answer that still waits for its batch", async () => {
  const onSubgraphRequest = ({ subgraph }, context) =>
    context.addResponseHeader(`x-asked-${subgraph}`, "yes");
  const { other, post, compared } = await start({ batching: true }, {}, [{ onSubgraphRequest }]);
  other.intercept = async ({ response, answer }) =>
    response.end(await compared("Product.price").then(answer));
  const { headers } = await post([{ query: PRICES }, { query: "{ status }" }]);
  expect([...headers.keys()].filter((name) => name.startsWith("x-asked"))).toEqual([
    "x-asked-old",
    "x-asked-other",
  ]);
});

test("failing shadows are not tried again, and leave the circuit closed", async () => {
  const circuit_breaker = { failures: 1 };
  const { next, query, compared, logs } = await start({
    subgraph_defaults: { circuit_breaker, retries: 2 },
  });
  next.intercept = ({ response }) => response.writeHead(503).end();
  for (const count of [1, 2, 3]) {
    expect(await query(PRICES)).toEqual({ data: OLD_PRICES });
    expect(await compared("Product.price", count)).toMatchObject({ different: count });
  }
  expect(next.requests).toHaveLength(3);
  expect(logs.filter(({ msg }) => msg.includes("circuit"))).toEqual([]);
});

test("shadows are shed when the new subgraph's connections are taken, and count as no difference", async () => {
  const { next, query, report, compared } = await start({
    subgraph_defaults: { max_connections: 1 },
  });
  const { promise: released, resolve: release } = withResolvers();
  next.intercept = async ({ response, answer }) => response.end(await released.then(answer));
  for (let count = 0; count < 3; count++) expect(await query(PRICES)).toEqual({ data: OLD_PRICES });
  await vi.waitFor(async () => expect((await report()).shed).toBe(2), WAIT);
  release();
  expect(await compared("Product.price")).toMatchObject({ different: 0 });
});

test("a shadow that would take much memory is shed, and its client is answered", async () => {
  const { rows, next, query, report } = await start({ limits: { max_memory: "32MB" } });
  rows[0] = { ...ROWS[0]!, name: "x".repeat(3_000_000) };
  const { data } = await query("{ products { name price } }");
  expect(data.products[0].name).toHaveLength(3_000_000);
  await vi.waitFor(async () => expect((await report()).shed).toBe(1), WAIT);
  expect(next.requests).toEqual([]);
});

test("a label that no field has is named in a warning", async () => {
  const { logs } = await start({ override_labels: { moved: { shadow: 5 } } });
  expect(logs.map(({ msg }) => msg).join()).toMatch(
    /Nothing is shadowed for "moved".*Did you mean "move"/,
  );
});

function withResolvers() {
  let resolve = () => {};
  const promise = new Promise<void>((settle) => (resolve = settle));
  return { promise, resolve };
}

test("the example shop's shadow finds the product whose lead time would change", async () => {
  const shop = startSennit(
    [
      "gateway",
      "--supergraph",
      "supergraph.yaml",
      "--config",
      "examples/shop/shadow.yaml",
      "--port",
      "0",
    ],
    { cwd: ROOT, env: { ADMIN_PORT: "0" } },
  );
  const [, url] = await shop.printed(/ready at ([^"]+)/);
  const { data } = await clientOf(url!).query("{ topProducts { leadTime } }");
  expect(data.topProducts).toEqual(Array(3).fill({ leadTime: 2 }));
  await shop.printed(/"path":"topProducts\[2\]\.leadTime","values":\{"old":"2","new":"10"\}/);
});
