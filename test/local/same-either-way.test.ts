import { describe, expect, test } from "vitest";
import { listen } from "../gateway/listen.js";
import { codesOf, until } from "../gateway/shop.js";
import { startCollector } from "../ops/collector.js";
import { startLibrary } from "./library.js";

const FORWARD = { headers: { request: [{ forward: "x-*" }, { forward: "x-request-id" }] } };

describe.each(["local", "split"] as const)("%s", (mode) => {
  test("joins entities, passes coded errors and masks the others", async () => {
    const { query } = await startLibrary(mode, FORWARD);
    const result = await query("{ books { title copies } }", {}, { "x-request-id": "r1" });
    expect(result.data.books).toEqual([
      { title: "Book 1", copies: 3 },
      { title: "Book coded", copies: null },
      { title: "Book crash", copies: null },
    ]);
    const locations = [{ line: 1, column: 17 }];
    expect(result.errors).toEqual([
      {
        message: "Not counted.",
        locations,
        path: ["books", 1, "copies"],
        extensions: { code: "NOPE", subgraph: "stock" },
      },
      {
        message: "Unexpected error in request r1.",
        locations,
        path: ["books", 2, "copies"],
        extensions: { code: "INTERNAL_SERVER_ERROR", subgraph: "stock" },
      },
    ]);
  });

  test("keeps every digit of a number", async () => {
    const { post } = await startLibrary(mode);
    const body = '{"query":"query($n: Big) { big(n: $n) }","variables":{"n":9007199254740993}}';
    expect(await (await post(body)).text()).toBe('{"data":{"big":9007199254740993}}');
  });

  test("only the headers that the rules give cross, both ways", async () => {
    const headers = { ...FORWARD.headers, response: [{ forward: "set-cookie" }] };
    const { post, query } = await startLibrary(mode, { headers });
    const text = '{ a: header(name: "x-user") b: header(name: "authorization") }';
    const response = await post({ query: text }, { "x-user": "ada", authorization: "secret" });
    expect(await response.json()).toEqual({ data: { a: "ada", b: null } });
    expect(response.headers.getSetCookie()).toEqual(["a=1", "b=2"]);

    const { errors } = await query("{ books { id } }", {}, { "x-refuse": "1" });
    expect(errors).toMatchObject([{ message: "Keep out.", extensions: { code: "NOPE" } }]);
  });

  test("the subgraph's limits and the gateway's both hold", async () => {
    const { query } = await startLibrary(
      mode,
      { subgraphs: { books: { max_response_size: "1000B" } } },
      { books: { limits: { max_request_size: "300B" } } },
    );
    expect((await query("{ text(size: 400) }")).errors).toBeUndefined();
    expect(codesOf(await query("{ text(size: 600) }"))).toEqual(["SUBGRAPH_RESPONSE_TOO_LARGE"]);
    const long = `{ header(name: "${"x".repeat(300)}") }`;
    expect(codesOf(await query(long))).toEqual(["REQUEST_TOO_LARGE"]);
  });

  test("a timeout aborts the resolver's signal, and a query is tried again", async () => {
    const books = { timeout: "300ms", retries: 1, retry_delay: "1ms" };
    const { query, seen } = await startLibrary(mode, { subgraphs: { books } });
    expect(codesOf(await query("{ slow }"))).toEqual(["SUBGRAPH_TIMEOUT"]);
    await until(() => seen.aborted === 2);
  });

  test("a client that leaves cancels its query, but not its mutation", async () => {
    const { url, seen, release } = await startLibrary(mode);
    const leaving = new AbortController();
    for (const query of ["{ slow }", "mutation { slowly }"]) {
      const headers = { "content-type": "application/json" };
      const body = JSON.stringify({ query });
      fetch(url, { method: "POST", headers, body, signal: leaving.signal }).catch(() => {});
    }
    await until(() => seen.started === 2);
    leaving.abort();
    await until(() => seen.aborted === 1);
    release();
    await until(() => seen.finished === 2);
    expect(seen.aborted).toBe(1);
  });

  test("requests beyond max_connections wait, and those beyond max_queued are refused", async () => {
    const books = { max_connections: 1, max_queued: 1 };
    const { query, seen, release } = await startLibrary(mode, { subgraphs: { books } });
    const answers = [1, 2, 3].map(() => query("{ slow }"));
    expect(codesOf(await Promise.race(answers))).toEqual(["SUBGRAPH_OVERLOADED"]);
    await until(() => seen.started > 0);
    expect(seen.started).toBe(1);
    release();
    const values = (await Promise.all(answers)).map(({ data }) => data.slow);
    expect(values.sort()).toEqual([1, 2, null]);
  });

  test("a subscription's events are joined, and its source ends when the client leaves", async () => {
    const { url, feed } = await startLibrary(mode);
    const heard = listen(url, "subscription { added { id copies } }");
    await until(() => feed.listenerCount("added") === 1);
    const ids = Array.from({ length: 100 }, (_, index) => `${index}`);
    for (const id of ids) feed.emit("added", id);
    await until(() => heard.events.length === ids.length);
    expect(heard.events).toEqual(ids.map((id) => ({ data: { added: { id, copies: 3 } } })));
    heard.leave();
    await until(() => feed.listenerCount("added") === 0);
  });

  test("a subscription gets headers and the init payload, and tells how it ended", async () => {
    const subgraph_defaults = { subscription_init_payload: "client" };
    const { url, feed } = await startLibrary(mode, { ...FORWARD, subgraph_defaults });
    const given = { headers: { "x-user": "ada" }, connectionParams: { token: "t" } };
    const all = [
      listen(url, "subscription { told }", given),
      listen(url, 'subscription { added(fails: "Not now.") { id } }'),
      listen(url, "subscription { told }", { headers: { "x-refuse": "1" } }),
      listen(url, "subscription { added { id } }"),
    ];
    await until(() => feed.listenerCount("added") === 1);
    feed.emit("error", new Error("s3cret"));
    await until(() => all.every(({ ended }) => ended));
    expect(all.map(({ events, error }) => [events, error?.[0].extensions.code])).toEqual([
      [[{ data: { told: "ada t" } }], undefined],
      [[], "NOPE"],
      [[], "NOPE"],
      [[], "INTERNAL_SERVER_ERROR"],
    ]);
  });

  test("a source that is always ready starves nobody, and stops with its client", async () => {
    const { url, query, seen } = await startLibrary(mode);
    const heard = listen(url, "subscription { flood }");
    await until(() => heard.events.length > 100);
    expect(await query("{ text(size: 1) }")).toEqual({ data: { text: "é" } });
    heard.leave();
    await until(() => seen.floodEnded);
  });

  test("@defer sends the first part before the subgraph has answered the rest", async () => {
    const { post, release } = await startLibrary(mode);
    const query = "{ text(size: 1) ... @defer { slow } }";
    const response = await post({ query }, { accept: "multipart/mixed;deferSpec=20220824" });
    let text = "";
    for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
      text += chunk;
      if (text.includes('"hasNext":true')) release();
    }
    expect(text).toContain('"data":{"slow":1}');
  });

  test("the entity cache spares the subgraph, and follows its headers", async () => {
    const entity_cache = { subgraphs: { stock: {} } };
    const context = ({ addResponseHeader }: any) =>
      addResponseHeader("Cache-Control", "max-age=99");
    const { query, seen } = await startLibrary(mode, { entity_cache }, { stock: { context } });
    await query("{ books { copies } }");
    expect((await query("{ books { copies } }")).data.books[0]).toEqual({ copies: 3 });
    expect(seen.keys).toEqual(["1", "coded", "crash", "coded", "crash"]);
  });

  test("one trace leads from the gateway to a finder", async () => {
    const { endpoint, received } = await startCollector();
    const tracing = { endpoint };
    process.env.OTEL_BSP_SCHEDULE_DELAY = "10";
    const { query } = await startLibrary(mode, { tracing }, { stock: { tracing } }).finally(
      () => delete process.env.OTEL_BSP_SCHEDULE_DELAY,
    );
    await query("{ books { copies } }");
    await until(() => received().length === 5);
    const lineage = (span: any): string[] =>
      span ? [...lineage(received().find(({ id }) => id === span.parentId)), span.name] : [];
    const finder = received().find(({ name }) => name.startsWith("finder"));
    expect(lineage(finder)).toEqual(["query", "fetch stock", "query", "finder findBookById"]);
  });
});
