import { once } from "node:events";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { MemoryBudget } from "../../server/memory/memory-budget.js";
import { largeSupergraph } from "../engine/large-supergraph.js";
import { CLIENTS, start } from "../server/clients.js";
import { codeOf, rawPost, rawSocket } from "../server/serve.js";
import { startGraph } from "../support/graph.js";
import { codesOf, sendJson, until } from "./shop.js";

const MB = 1024 ** 2;
const REFUSED = [503, "MEMORY_EXHAUSTED"];
const SMALL = "{ copies(count: 1) { id } }";
const SMALL_ANSWER = { data: { copies: [{ id: "1" }] } };
/** A megabyte for each hundred. */
const copies = (count: number) => `{ copies(count: ${count}) { manual } }`;
const emptyObjects = (count: number) => Array(count).fill({});

async function startLibrary(limits: object = {}, more: object = {}) {
  const definitions = {
    books: {
      sdl: `
        scalar Json
        input Filter { id: ID }
        type Query { copies(count: Int!): [Book], find(by: [Filter], json: Json): Int }
        type Subscription { added(json: Json): Book }
        type Book @key(fields: "id") { id: ID! }`,
      resolvers: {
        Query: { copies: (_: unknown, { count }: any) => Array(count).fill({ id: "1" }) },
        Subscription: {
          added: {
            async *subscribe() {
              yield { added: { id: "1" } };
              await new Promise(() => {});
            },
          },
        },
      },
    },
    manuals: {
      sdl: 'type Book @key(fields: "id") { id: ID!, manual: String, broken: Int }',
      resolvers: { Book: { manual: () => "x".repeat(10_470), broken: () => new Error("No.") } },
    },
  };
  const opened = vi.spyOn(MemoryBudget.prototype, "open");
  onTestFinished(() => opened.mockRestore());
  const graph = await startGraph(definitions, {
    limits: { max_memory: "32MB", ...limits },
    ...more,
  });
  expect(await graph.query(SMALL)).toEqual(SMALL_ANSWER);
  const held = () => opened.mock.results.reduce((sum, { value }) => sum + value.held, 0);
  return { ...graph, ...graph.subgraphs, held };
}

async function openSocket(url: string, payload?: object) {
  const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws");
  const messages: any[] = [];
  onTestFinished(() => socket.terminate());
  socket.on("error", () => {}).on("message", (data) => messages.push(JSON.parse(`${data}`)));
  const closed = new Promise((resolve) => socket.on("close", (...why) => resolve(why.join(" "))));
  await once(socket, "open");
  socket.send(JSON.stringify({ type: "connection_init", payload }));
  const ask = (id: unknown, query: string, variables?: object) =>
    socket.send(JSON.stringify({ id: `${id}`, type: "subscribe", payload: { query, variables } }));
  return { socket, messages, closed, ask };
}

describe("input", () => {
  const bomb = JSON.stringify({ query: SMALL, variables: { a: emptyObjects(500_000) } });

  it.each([
    ["identity", (text: string) => text],
    ["gzip", gzipSync],
    ["br", (text: string) => brotliCompressSync(text, { params: { 1: 1 } })],
  ])("counts as it will be once parsed, sent as %s", async (encoding, encode) => {
    const { url, post, held } = await startLibrary();
    const headers = { "content-type": "application/json", "content-encoding": encoding };
    const response = await fetch(url, { method: "POST", headers, body: encode(bomb) });
    expect(response.headers.get("retry-after")).toBe("1");
    expect(await codeOf(response)).toEqual(REFUSED);
    const text = await post({ query: SMALL, variables: { a: "{},".repeat(500_000) } });
    expect(await text.json()).toEqual(SMALL_ANSWER);
    await until(() => held() === 0);
  });

  it("counts what coercing adds", async () => {
    const { post, books } = await startLibrary();
    const query = "query ($by: [Filter]) { find(by: $by) }";
    const response = await post({ query, variables: { by: emptyObjects(150_000) } });
    expect([await codeOf(response), books.requests.length]).toEqual([REFUSED, 1]);
  });

  it("counts a plan while it is made", async () => {
    const { post } = await startLibrary({ max_memory: "16MB" });
    const aliases = (count: number, field: string) =>
      Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(" ");
    const query = `{ ${aliases(200, "copies(count: 0) { ...F }")} }
      fragment F on Book { ${aliases(200, "manual")} }`;
    expect(await codeOf(await post({ query }))).toEqual(REFUSED);
  });

  it("counts bodies that never end, and drops those that hold the most", async () => {
    const { url, query, held } = await startLibrary({ max_memory: "8MB" });
    const head = rawPost("").replace(/content-length: \d+.*/s, "content-length: 2000000\r\n\r\n");
    const clients = Array.from({ length: 12 }, () => rawSocket(url));
    for (const { socket } of clients) socket.write(head + " ".repeat(1_500_000));
    await until(() => clients.filter(({ text }) => text.includes("MEMORY_EXHAUSTED")).length >= 7);
    expect(await query(SMALL)).toEqual(SMALL_ANSWER);
    for (const { socket } of clients) socket.destroy();
    await until(() => held() === 0);
  });

  it("counts WebSocket messages that never end", async () => {
    const { url } = await startLibrary({ max_memory: "4MB" });
    const { socket, closed } = await openSocket(url);
    socket.send("x".repeat(3 * MB), { fin: false });
    expect(await closed).toMatch(/^1013 MEMORY_EXHAUSTED.*limits.max_memory/);
  });

  it("keeps nothing of an init payload, or of variables, that will not be read", async () => {
    const { url, held } = await startLibrary();
    const { messages, ask } = await openSocket(url, { a: emptyObjects(100_000) });
    ask(1, "subscription { added { id } }", { a: emptyObjects(100_000) });
    await until(() => messages.length === 2);
    ask(2, SMALL);
    await until(() => messages.length === 4);
    expect(held()).toBeLessThan(MB / 4);
  });

  it("counts an init payload that a rule reads, and closes the socket with the largest", async () => {
    const rules = { request: [{ set: "x-app", init_payload: "app.name" }] };
    const { url, post, books } = await startLibrary({}, { headers: rules });
    const withObjects = (count: number) => ({ app: { name: `${count}`, a: emptyObjects(count) } });
    const larger = await openSocket(url, withObjects(250_000));
    await until(() => larger.messages.length === 1);
    const smaller = await openSocket(url, withObjects(100_000));
    await until(() => smaller.messages.length === 1);
    await post({ query: SMALL, variables: { a: emptyObjects(120_000) } });
    expect(await larger.closed).toMatch(/^1013 MEMORY_EXHAUSTED/);
    smaller.ask(1, SMALL);
    await until(() => books.requests.at(-1)?.headers["x-app"] === "100000");
  });
});

describe("answers", () => {
  it.each(CLIENTS)("one that cannot fit is refused over %s, with a warning", async (client) => {
    const { url, held, logs } = await startLibrary();
    const results = await start(client, url, { query: copies(4000) }).ended;
    expect(results.map(codesOf)).toEqual([["MEMORY_EXHAUSTED"]]);
    expect(logs.filter(({ level }) => level === "warn")).toMatchObject([
      { code: "MEMORY_EXHAUSTED", setting: "limits.max_memory", count: 1 },
    ]);
    await until(() => held() === 0);
  });

  it("one that takes most of the budget is sent whole", async () => {
    const { query } = await startLibrary();
    const { data, errors } = await query(
      "{ copies(count: 2400) { manual } a: copies(count: 1) { broken } }",
    );
    expect(data.copies).toEqual(Array(2400).fill({ manual: "x".repeat(10_470) }));
    expect(errors).toMatchObject([{ message: "No.", path: ["a", 0, "broken"] }]);
  });

  it("one past max_response_size is refused before it takes any room", async () => {
    const { query } = await startLibrary({ max_response_size: "64MB" });
    expect(codesOf(await query(copies(7000)))).toEqual(["RESPONSE_TOO_LARGE"]);
  });

  it("one that nobody reads gives way to a smaller one", async () => {
    const { url, query, held } = await startLibrary();
    const { socket } = rawSocket(url);
    socket.pause().write(rawPost(copies(2400)));
    await until(() => held() > 24 * MB);
    expect((await query(copies(1000))).data.copies).toHaveLength(1000);
    await until(() => held() === 0);
  });

  it("those that wait for a paused WebSocket count towards max_stream_buffer", async () => {
    const { url, held } = await startLibrary({ max_memory: "256MB" });
    const { socket, messages, ask } = await openSocket(url);
    socket.pause();
    for (let id = 0; id < 12; id++) ask(id, copies(800));
    await until(() => held() > 60 * MB);
    await until(() => held() < 40 * MB);
    socket.resume();
    const ends = () => messages.filter(({ type }) => type === "complete" || type === "error");
    await until(() => ends().length === 12);
    const codes = ends().map(({ payload }) => payload?.[0].extensions.code);
    expect(new Set(codes)).toEqual(new Set([undefined, "CLIENT_TOO_SLOW"]));
  });

  it("errors count as they arise", async () => {
    const { post } = await startLibrary();
    const query = "{ copies(count: 20000) { a: broken b: broken c: broken d: broken e: broken } }";
    expect(await codeOf(await post({ query }))).toEqual(REFUSED);
  });

  it("nothing stays counted once requests are over", async () => {
    const { url, query, manuals, held } = await startLibrary();
    const deferred = "{ copies(count: 50) { id ... @defer { manual broken } } }";
    await start("SSE", url, { query: deferred }).ended;
    for (const client of CLIENTS) {
      const { results, leave } = start(client, url, { query: "subscription { added { manual } }" });
      await until(() => results.length === 1);
      leave();
    }
    await manuals.stop();
    for (const text of [copies(5), "{ nope }", "{"])
      expect(await query(text)).toHaveProperty("errors");
    await until(() => held() === 0);
  });
});

it.each([
  ["a large response", () => `{"data":{"find":1},"x":"${"x".repeat(40 * MB)}"}`, {}],
  ["a compressed one", () => gzipSync(Buffer.alloc(40 * MB, " ")), { "content-encoding": "gzip" }],
  ["errors that parse large", () => JSON.stringify({ errors: emptyObjects(600_000) }), {}],
])("a subgraph cannot fill it with %s", async (_name, body, headers) => {
  const { post, books, held } = await startLibrary();
  books.intercept = ({ response }) => sendJson(response, body(), 200, headers);
  expect(await codeOf(await post({ query: "{ find }" }))).toEqual(REFUSED);
  await until(() => held() === 0);
});

it("a reload that would not fit keeps the old graph, and says so", async () => {
  const { gateway, query } = await startLibrary();
  await expect(gateway.reload(largeSupergraph(4000))).rejects.toThrow(
    /takes about \d+ MB, which does not fit in 32 MB. The setting is "limits.max_memory"/,
  );
  expect(await query(SMALL)).toEqual(SMALL_ANSWER);
  await gateway.reload(largeSupergraph(100));
  expect(codesOf(await query(SMALL))).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
});

it("a budget that the process could not have is lowered, with a warning", async () => {
  const { logs } = await startLibrary({ max_memory: "9000GB" });
  expect(logs).toContainEqual(
    expect.objectContaining({ level: "warn", setting: "limits.max_memory" }),
  );
});
