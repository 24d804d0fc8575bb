import { buildSchema, parse, print, stripIgnoredCharacters } from "graphql";
import { describe, expect, it } from "vitest";
import { WebSocket } from "ws";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { createGateway } from "../../gateway/index.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { printApiSchema } from "../../gateway/supergraph/print-api-schema.js";
import { until } from "../gateway/shop.js";
import { federate } from "./federate.js";

const DIRECTIVES = `
  directive @dryRun on MUTATION
  directive @locale(is: String) on QUERY | MUTATION | SUBSCRIPTION
  directive @secret on VARIABLE_DEFINITION
  directive @mark(n: Int) repeatable on FRAGMENT_SPREAD | INLINE_FRAGMENT | FRAGMENT_DEFINITION`;
const user = (_: unknown, { id = "1" }) => ({ id, name: "Ann" });
const people = {
  users: {
    sdl: `${DIRECTIVES}
      type Query { user(id: ID): User } type Mutation { erase(id: ID): User }
      type User @key(fields: "id") { id: ID!, name: String }`,
    resolvers: { Query: { user }, Mutation: { erase: user } },
  },
  scores: {
    sdl: `${DIRECTIVES} type User @key(fields: "id") { id: ID!, score: Int, rank: Int }`,
    resolvers: { User: { score: () => 7, rank: () => 2 } },
  },
};
const compact = (text: string) => stripIgnoredCharacters(print(parse(text)));
const ENTITIES = "_entities(representations: $representations)";

describe("a client's directives", () => {
  it.each([
    [
      "an operation and its variables",
      "mutation M($id: ID @secret, $l: String) @dryRun @locale(is: $l) { erase(id: $id) { score } }",
      "mutation M($id: ID @secret, $l: String) @dryRun @locale(is: $l) { erase(id: $id) { id } }",
      `query M($representations: [_Any!]!, $l: String) @locale(is: $l) {
        ${ENTITIES} { ... on User { score } } }`,
    ],
    [
      "inline fragments",
      "query ($n: Int) { user { id ... @mark(n: $n) @include(if: true) { name score rank } } }",
      "query ($n: Int) { user { id ... @mark(n: $n) { name } } }",
      `query ($representations: [_Any!]!, $n: Int) {
        ${ENTITIES} { ... on User { ... @mark(n: $n) { score rank } } } }`,
    ],
    [
      "spreads and their definitions",
      `mutation { ...Erase @mark(n: 1) } fragment Erase on Mutation { erase { ...Score } }
       fragment Score on User @mark(n: 2) { score }`,
      "mutation { ...F1 @mark(n: 1) } fragment F1 on Mutation { erase { id } }",
      `query ($representations: [_Any!]!) { ${ENTITIES} { ... on User { ...F1 } } }
       fragment F1 on User @mark(n: 2) { score }`,
    ],
  ])("reach the subgraphs from %s", async (_where, operation, toUsers, toScores) => {
    const { query, subgraphs } = await federate(people);
    const result = await query(operation, { id: "1", l: "de", n: 3 });
    expect(result).not.toHaveProperty("errors");
    expect(Object.values(result.data)).toMatchObject([{ score: 7 }]);
    expect(compact(subgraphs.users.requests[0]!.query)).toBe(compact(toUsers));
    const [joined] = subgraphs.scores.requests;
    expect(compact(joined!.query)).toBe(compact(toScores));
    expect(Object.keys(joined!.variables)).toHaveLength(toScores.match(/\$\w+:/g)!.length);
  });

  it("stay with each spread of one fragment, also a deferred one", async () => {
    const { outline } = await federate(people);
    const [users, scores] = outline(`
      { a: user { ...N @mark(n: 1) } b: user { ...N ... @defer @mark(n: 2) { rank } } }
      fragment N on User { name }`);
    expect(users).toContain("{user{...F1@mark(n:1)}user_2:user{name id}}");
    expect(scores).toContain("...@mark(n:2){rank}");
  });

  it("keep entities apart in the cache", async () => {
    const { query, subgraphs } = await federate(people, {
      entity_cache: { subgraphs: { scores: { ttl: "1m" } } },
    });
    for (const l of ["de", "fr", "de"]) {
      await query("query ($l: String) @locale(is: $l) { user { score } }", { l });
    }
    expect(subgraphs.scores.requests.map(({ variables }) => variables.l)).toEqual(["de", "fr"]);
  });
});

it("names the operation in a subgraph's request, if it has a name", async () => {
  const { query, subgraphs } = await federate(people);
  await query("query Mine { user { score } }");
  await query("{ user { score } }");
  for (const { requests } of Object.values(subgraphs)) {
    expect(requests.map(({ body }) => JSON.parse(body).operationName)).toEqual(["Mine", undefined]);
  }
});

describe("a custom scalar's numbers", () => {
  const bank = {
    bank: {
      sdl: `scalar Decimal input Order { price: Decimal, count: Int, fee: Decimal = 0 }
        type Query { pay(sum: Decimal, orders: [Order], id: ID): Boolean }`,
    },
  };
  const PAY =
    "query ($sum: Decimal, $orders: [Order], $id: ID) { pay(sum: $sum, orders: $orders, id: $id) }";
  const SUM = '[10.50,1.0,{"a":1E3,"b":-0},9007199254740993]';
  const VARIABLES = `{"sum":${SUM},"orders":{"price":2.50,"count":3.0},"id":4.0}`;
  const SENT = `"variables":{"sum":${SUM},"orders":[{"price":2.50,"count":3,"fee":0}],"id":"4"}`;
  const body = `{"query":"${PAY}","variables":${VARIABLES}}`;

  it("keep their text over POST, GET and WebSocket", async () => {
    const { post, url, subgraphs } = await federate(bank);
    await post(body);
    await fetch(`${url}?${new URLSearchParams({ query: PAY, variables: VARIABLES })}`);
    const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
    socket.once("open", () => socket.send('{"type":"connection_init"}'));
    socket.once("message", () => socket.send(`{"id":"1","type":"subscribe","payload":${body}}`));
    await until(() => subgraphs.bank.requests.length === 3);
    socket.close();
    for (const request of subgraphs.bank.requests) expect(request.body).toContain(SENT);
  });

  it("keep their text in literals and defaults", async () => {
    const { query, subgraphs, gateway, supergraph } = await federate(bank);
    await query("query ($sum: Decimal = 1.10) { pay(sum: $sum, orders: { price: 2.0 }) }");
    expect(subgraphs.bank.requests[0]!.body).toMatch(/price:2\.0}.*"sum":1\.10}/);
    await gateway.reload(supergraph.replace("Decimal = 0", "Decimal = 0.50"));
    await query(PAY, { orders: [{}] });
    expect(subgraphs.bank.requests[1]!.body).toContain('"orders":[{"fee":0.50}]');
  });

  it("are plain numbers to a plugin", async () => {
    const { supergraph, subgraphs } = await federate(bank);
    const seen: any = {};
    const plugin = {
      name: "spy",
      onOperation: ({ variables }: any) => void Object.assign(seen, variables),
    };
    const gateway = await createGateway({ supergraph, plugins: [plugin] });
    const { url } = await gateway.listen({ port: 0 });
    await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
    await gateway.close();
    expect(seen.sum.slice(0, 3)).toEqual([10.5, 1, { a: 1000, b: -0 }]);
    expect(subgraphs.bank.requests[0]!.body).toContain(SENT);
  });
});

describe("@oneOf", () => {
  const BY = "input By @oneOf { id: ID, name: String }";
  const finder = {
    things: {
      sdl: `directive @oneOf on INPUT_OBJECT ${BY} scalar JSON
        type Query { find(by: By!, near: JSON = { at: [1, { x: "y" }] }): Int }`,
      resolvers: { Query: { find: () => 1 } },
    },
    others: { sdl: "type Query { other: Int }" },
  };

  it("holds at the gateway", async () => {
    const { query, subgraphs } = await federate(finder);
    const codeOf = async (...args: Parameters<typeof query>) =>
      (await query(...args)).errors?.[0].extensions.code;
    const byVariable = "query ($by: By!) { find(by: $by) }";
    for (const by of [{}, { id: 1, name: "a" }, { id: null }]) {
      expect(await codeOf(byVariable, { by })).toBe("BAD_USER_INPUT");
    }
    for (const text of [
      '{ find(by: { id: 1, name: "a" }) }',
      "{ find(by: { id: null }) }",
      "query ($id: ID) { find(by: { id: $id }) }",
    ]) {
      expect(await codeOf(text)).toBe("GRAPHQL_VALIDATION_FAILED");
    }
    expect(subgraphs.things.requests).toEqual([]);
    expect(await query(byVariable, { by: { id: 1 } })).toEqual({ data: { find: 1 } });

    const { data } = await query(`{
      by: __type(name: "By") { isOneOf }
      __schema { directives { name } queryType { fields { args { defaultValue } } } } }`);
    expect(data.by).toEqual({ isOneOf: true });
    expect(data.__schema.directives.filter(({ name }: any) => name === "oneOf")).toHaveLength(1);
    expect(JSON.stringify(data)).toContain(JSON.stringify('{at: [1, {x: "y"}]}'));
  });

  it("needs no declaration, and stands in the printed API schema", () => {
    const sdl = finder.things.sdl.replace("directive @oneOf on INPUT_OBJECT", "");
    const { apiSchema } = loadSupergraph(composeSubgraphs([{ name: "a", url: "http://a", sdl }]));
    const printed = printApiSchema(apiSchema);
    expect(printed).not.toContain("join__");
    expect(printed).toContain('near: JSON = {at: [1, {x: "y"}]}');
    expect(buildSchema(printed).getType("By")).toMatchObject({ isOneOf: true });
  });

  it("does not compose with a field that another subgraph requires", () => {
    const link = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.9")';
    const subgraphs = [
      `${BY} type Query { a(by: By): Int }`,
      "input By { id: ID!, name: String } type Query { b(by: By): Int }",
    ].map((sdl, index) => ({ name: `s${index}`, url: "http://s", sdl: `${link} ${sdl}` }));
    expect(() => composeSubgraphs(subgraphs)).toThrow('"By.id" must be nullable');
  });
});
