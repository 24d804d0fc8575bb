import { Server } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { testGraph, testSubgraph } from "../../testing/index.js";
import { ROOT } from "../support/checkout.js";
import { folderWith } from "../support/folder.js";

async function closing<Opened extends { close(): Promise<void> }>(opening: Promise<Opened>) {
  const opened = await opening;
  onTestFinished(opened.close);
  return opened;
}

const ADD = 'mutation { addReview(input: { upc: "3", body: "Shiny." }) { id } }';
const SKIPPER = { headers: { "x-user-id": "1" } };

test("a subgraph answers operations and representations", async () => {
  const inventory = await closing(
    testSubgraph(pathToFileURL(join(ROOT, "examples/shop/inventory"))),
  );
  const rope = { __typename: "Product", upc: "1", price: 2400, weight: 900 };
  const anchor = { __typename: "Variant", product: { upc: "2" }, size: "small" };
  expect(await inventory.entities([rope], "{ shippingEstimate }")).toEqual({
    data: [{ shippingEstimate: 750 }],
  });
  expect(await inventory.entities([anchor, { ...anchor, size: "none" }], "inStock")).toEqual({
    data: [{ inStock: 5 }, null],
  });
  const mixed = "... on Product { upc } ... on Variant { size }";
  expect((await inventory.entities([rope, anchor], mixed)).data).toEqual([
    { upc: "1" },
    { size: "small" },
  ]);
  expect(await inventory.query("{ nope }")).toMatchObject({
    errors: [{ extensions: { code: "GRAPHQL_VALIDATION_FAILED" } }],
  });
});

test("a graph runs with no port, shows its fetches, and hears a mutation's event", async () => {
  const listening = vi.spyOn(Server.prototype, "listen");
  onTestFinished(() => listening.mockRestore());
  const config = { admin: { port: 0 }, headers: { request: [{ forward: "x-user-id" }] } };
  const graph = await closing(testGraph(ROOT, { config }));

  const result = await graph.query("query ($id: ID!) { user(id: $id) { reviews { id } } }", {
    variables: { id: "2" },
  });
  expect(result).toEqual({ data: { user: { reviews: [{ id: "2" }, { id: "3" }] } } });
  expect(result.fetches).toMatchObject([
    { subgraph: "accounts", query: expect.stringContaining("user("), variables: { id: "2" } },
    { subgraph: "reviews", variables: { representations: [{ __typename: "User", id: "2" }] } },
  ]);

  const events = await graph.subscribe(
    'subscription { reviewAdded(upc: "3") { product { name } } }',
  );
  expect((await graph.query(ADD, SKIPPER)).errors).toBeUndefined();
  expect((await events.next()).value).toEqual({
    data: { reviewAdded: { product: { name: "Brass shackle" } } },
  });
  const refused = await graph.subscribe("subscription { nope }");
  expect((await refused.next()).value.errors).toHaveLength(1);
  expect((await refused.next()).done).toBe(true);
  expect(listening).not.toHaveBeenCalled();
});

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@shareable", "@interfaceObject"])`;
const SCHEMAS = {
  people: `scalar UUID scalar DateTime scalar Money enum Role { ADMIN GUEST }
    type Query { user(id: ID!): User users: [User!]! feed: [Media!]! }
    type Subscription { joined: User }
    type User @key(fields: "id") @key(fields: "uuid") {
      id: ID! uuid: UUID! name: String! @shareable role: Role! age: Int! at: DateTime! owes: Money
    }
    interface Media @key(fields: "id") { id: ID! }
    type Song implements Media @key(fields: "id") { id: ID! }
    type Talk implements Media @key(fields: "id") { id: ID! }`,
  orders: `scalar UUID
    type Query { orders: [Order!]! liked: [Media!]! }
    type Order @key(fields: "number buyer { uuid }") { number: Int! buyer: User! }
    type User @key(fields: "uuid") { uuid: UUID! name: String! @shareable orders: [Order!]! }
    type Media @key(fields: "id") @interfaceObject { id: ID! }`,
};

function othersGraph(more: Record<string, string> = {}) {
  const entries = Object.entries(SCHEMAS).map(([name, sdl]) => [
    name,
    { routing_url: "${env.NOT_SET}", schema: { sdl: `${LINK}\n${sdl}` } },
  ]);
  const graph = JSON.stringify({ subgraphs: Object.fromEntries(entries) });
  return folderWith({ "supergraph.yaml": graph, ...more });
}

test("mocked subgraphs agree on an entity, by whichever key it is reached", async () => {
  const graph = await closing(testGraph(othersGraph()));
  const user = "{ id name role age at }";
  const { data, errors } = await graph.query(`{
    users ${user} orders { number buyer ${user} } seven: user(id: "7") { id name }
    feed { __typename id } liked { __typename id }
  }`);
  expect(errors).toBeUndefined();
  expect(data.users).toMatchObject([
    { id: "1", name: "User 1 name", at: expect.stringMatching(/^2024-.*Z$/) },
    { id: "2", name: "User 2 name" },
  ]);
  expect(data.orders).toEqual(data.users.map((buyer: any) => ({ number: +buyer.id, buyer })));
  expect(data.seven).toEqual({ id: "7", name: "User 7 name" });
  expect(data.feed).toEqual([
    { __typename: "Song", id: "1" },
    { __typename: "Talk", id: "2" },
  ]);
  expect(data.liked).toEqual(data.feed);
  const events = await graph.subscribe("subscription { joined { name } }");
  expect((await events.next()).value).toEqual({ data: { joined: { name: "User 1 name" } } });
});

test("mocks replace what is made up, and a test's win over the file's", async () => {
  const folder = othersGraph({
    "package.json": '{ "type": "module" }',
    "mocks/people.js":
      'export const mocks = { User: { age: 30, role: "GUEST" }, Money: () => "1.50" };',
  });
  const people = {
    Query: {
      users: [{ id: "a" }, { id: "b", age: 5 }],
      user: () => Promise.reject(new Error("Gone.")),
    },
    User: { role: ({ id }: any) => (id === "a" ? "ADMIN" : "GUEST") },
  };
  const graph = await closing(testGraph(folder, { mocks: { people } }));
  expect((await graph.query("{ users { name role age owes } }")).data.users).toEqual([
    { name: "User a name", role: "ADMIN", age: 30, owes: "1.50" },
    { name: "User b name", role: "GUEST", age: 5, owes: "1.50" },
  ]);
  expect((await graph.query('{ user(id: "1") { id } }')).errors).toMatchObject([
    { message: "Gone." },
  ]);
});

test.each([
  [{ peple: {} }, 'no subgraph "peple" to mock. Did you mean "people"?'],
  [{ people: { Usr: {} } }, '"Usr". Did you mean "User"?'],
  [{ people: { User: { nam: "Ada" } } }, 'no "User.nam". Did you mean "name"?'],
  [{ people: { User: () => ({}) } }, 'The mock of "User" must be an object'],
])("the mocks %j are refused", async (mocks: any, message) => {
  await expect(testGraph(othersGraph(), { mocks })).rejects.toThrow(message);
});
