import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { auditServer } from "graphql-http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../common/problem.js";
import { corsSchema } from "../../server/http/cors.js";
import { Listener } from "../../server/http/listener.js";
import { codeOf, rawPost, rawSocket, serve } from "./serve.js";

const HELLO = { query: "{ hello }" };
const WORLD = { data: { hello: "world" } };
const soon = { timeout: 10_000 };

test("passes all of graphql-http's audit", async () => {
  const { url } = await serve();
  const results = await auditServer({ url });
  expect(results.length).toBeGreaterThan(55);
  const failed = results.filter(({ status }) => status !== "ok");
  expect(failed.map(({ name, reason }: any) => `${name}: ${reason}`)).toEqual([]);
});

describe("a request", () => {
  test("cannot be a mutation over GET", async () => {
    const { url, seen } = await serve();
    const response = await fetch(`${url}?query=mutation{bump}`);
    expect(response.headers.get("allow")).toBe("POST");
    expect(await codeOf(response)).toEqual([405, "METHOD_NOT_ALLOWED"]);
    expect(seen.bumps).toBe(0);
  });

  test("cannot be a subscription without a way to stream", async () => {
    const { post } = await serve();
    const response = await post({ query: "subscription { news }" });
    expect(await codeOf(response)).toEqual([406, "NOT_ACCEPTABLE"]);
  });

  test.each([
    "text/plain",
    "text/plain; application/json",
    "application/x-www-form-urlencoded",
    "application/graphql",
    "application/json; charset=utf-16",
  ])("is refused as %s", async (type) => {
    const { post } = await serve();
    const response = await post(HELLO, { "content-type": type });
    expect(await codeOf(response)).toEqual([415, "UNSUPPORTED_MEDIA_TYPE"]);
  });

  test.each([
    ["a batch", JSON.stringify([HELLO])],
    ["empty", ""],
    ["not UTF-8", Buffer.from('{"query":"{ hello } #\xff"}', "latin1")],
  ])("is refused when %s", async (_name, body) => {
    const { post } = await serve();
    expect(await codeOf(await post(body))).toEqual([400, "BAD_REQUEST"]);
  });

  test("may start with a byte-order mark, and keeps every digit", async () => {
    const { post } = await serve();
    const body =
      '\uFEFF{"query":"query($n:Json){echo(value:$n)}","variables":{"n":9007199254740993}}';
    const response = await post(body, { "content-type": 'Application/JSON; charset="UTF-8"' });
    expect(await response.text()).toBe('{"data":{"echo":9007199254740993}}');
  });

  test.each(["1", "9007199254740993"])("with %s nested 500,000 deep is refused", async (leaf) => {
    const { post } = await serve();
    const deep = `${"[".repeat(500_000)}${leaf}${"]".repeat(500_000)}`;
    for (const key of ["variables", "extensions"]) {
      const response = await post(`{"query":"{hello}","${key}":{"a":${deep}}}`);
      expect((await codeOf(response))[1]).toBe("TOO_DEEP");
    }
  });

  test.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
  ])("may be compressed with %s, and is measured afterwards", async (encoding, compress) => {
    const { post } = await serve({ limits: { max_request_size: "1kB" } });
    const headers = { "content-encoding": encoding };
    const padded = (size: number) => compress(JSON.stringify(HELLO).padEnd(size));
    expect(await (await post(padded(1024), headers)).json()).toEqual(WORLD);
    expect(await codeOf(await post(padded(1025), headers))).toEqual([413, "REQUEST_TOO_LARGE"]);
    expect(await codeOf(await post(padded(99).subarray(0, 9), headers))).toEqual([
      400,
      "BAD_REQUEST",
    ]);
  });

  test("with no length is measured as it comes", async () => {
    const { url } = await serve({ limits: { max_request_size: "100kB" } });
    const send = (size: number) =>
      fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: new Blob([JSON.stringify(HELLO).padStart(size)]).stream(),
        duplex: "half",
      });
    expect(await (await send(102_400)).json()).toEqual(WORLD);
    expect(await codeOf(await send(102_401))).toEqual([413, "REQUEST_TOO_LARGE"]);
  });

  test("whose body stalls is refused and its socket closed", async () => {
    const { url } = await serve({ limits: { request_body_timeout: "20ms" } });
    const raw = rawSocket(url);
    raw.socket.write(rawPost("{ hello }").slice(0, -3));
    await raw.closed;
    expect(raw.text).toMatch(/^HTTP\/1.1 408 .*REQUEST_TIMEOUT.*limits.request_body_timeout/s);
  });

  test("that offers an upgrade to HTTP/2 is answered as usual", async () => {
    const { url } = await serve();
    const raw = rawSocket(url);
    for (const count of [1, 2]) {
      raw.socket.write(rawPost("{ hello }", "connection: Upgrade, HTTP2-Settings", "upgrade: h2c"));
      await expect.poll(() => raw.text.match(/world/g)?.length, soon).toBe(count);
    }
  });

  test.each(["documentId", "doc_id", "id"])("may name a persisted document in %s", async (key) => {
    const { post, requests } = await serve();
    await post({ [key]: "d" });
    expect(requests).toMatchObject([{ query: undefined, documentId: "d" }]);
  });

  test("keeps its id only if that is tame", async () => {
    const { post } = await serve();
    const idFor = async (id: string) =>
      (await post(HELLO, { "x-request-id": id })).headers.get("x-request-id");
    expect(await idFor("abc-123")).toBe("abc-123");
    const made = [await idFor('a" <b>'), await idFor("x".repeat(129))];
    for (const id of made) expect(id).toMatch(/^[\da-f]{16}-\w+$/);
    expect(made[0]).not.toBe(made[1]);
  });
});

describe("a response", () => {
  test.each([
    [
      "application/json;q=0.5, application/graphql-response+json",
      "application/graphql-response+json",
    ],
    ["application/json, application/graphql-response+json", "application/json"],
    ["text/html, */*;q=0.8", "application/json"],
    ["application/json;q=0, */*", "application/graphql-response+json"],
    ["text/event-stream, application/json", "application/json"],
    ["text/event-stream, */*", "text/event-stream"],
    ["multipart/mixed;deferSpec=20220824", "multipart/mixed"],
  ])("to Accept: %s is %s", async (accept, type) => {
    const { post } = await serve();
    const response = await post(HELLO, { accept });
    expect(response.headers.get("content-type")?.split(";")[0]).toBe(type);
    expect(await response.text()).toContain(JSON.stringify(WORLD));
  });

  test("is 406 when no format is accepted", async () => {
    const { post } = await serve();
    expect(await codeOf(await post(HELLO, { accept: "text/html" }))).toEqual([
      406,
      "NOT_ACCEPTABLE",
    ]);
  });

  test("has a line for each of the service's headers, and survives a broken one", async () => {
    const { post, logs } = await serve({
      async handle({ responseHeaders, query }) {
        responseHeaders.push(["set-cookie", "a=1"], ["set-cookie", query!]);
        return { kind: "single", body: "{}" };
      },
    });
    expect((await post({ query: "b=2" })).headers.getSetCookie()).toEqual(["a=1", "b=2"]);
    expect(await codeOf(await post({ query: "b\r\nc: d" }))).toEqual([
      500,
      "INTERNAL_SERVER_ERROR",
    ]);
    expect(logs[0].err.code).toBe("ERR_INVALID_CHAR");
  });

  test("is released only when the socket is done with it, also while closing", async () => {
    const body = Buffer.alloc(24_000_000, "x");
    const release = vi.fn(() => void body.fill("!"));
    const { url, server } = await serve({
      handle: async () => ({ kind: "single", body, release }),
    });
    const response = await fetch(`${url}?query={hello}`);
    const closed = server.close();
    // Long enough for the sweep of idle sockets to have come by.
    await new Promise((resolve) => setTimeout(resolve, 250));
    expect(release).not.toHaveBeenCalled();
    expect(Buffer.from(await response.arrayBuffer()).equals(Buffer.alloc(24_000_000, "x"))).toBe(
      true,
    );
    await closed;
    expect(release).toHaveBeenCalledOnce();
  });

  test("is released, and frees its place, when a pipelining client has left", async () => {
    const release = vi.fn();
    const { url, requests, server } = await serve({
      handle: ({ cancellation }) =>
        new Promise((resolve) =>
          cancellation.add(() => resolve({ kind: "single", body: "{}", release })),
        ),
    });
    const { socket } = rawSocket(url);
    socket.write(rawPost("{ hello }").repeat(20));
    await vi.waitUntil(() => requests.length === 20, soon);
    socket.destroy();
    await server.close(600_000);
    expect(release).toHaveBeenCalledTimes(20);
  });
});

test("closing answers the connections that were waiting to be accepted", async () => {
  const { url, server } = await serve();
  const clients = Array.from({ length: 10 }, () => rawSocket(url));
  for (const { socket } of clients) socket.write(rawPost("{ hello }"));
  // They connect in the next tick, and the server accepts none before the event loop turns.
  await new Promise((resolve) => process.nextTick(resolve));
  await server.close();
  await Promise.all(clients.map(({ closed }) => closed));
  for (const { text } of clients) expect(text).toContain('{"hello":"world"}');
});

describe("CORS", () => {
  const preflight = (url: string, origin: string) =>
    fetch(url, { method: "OPTIONS", headers: { origin, "access-control-request-headers": "x-a" } });

  test("allows no other origin by default", async () => {
    const { url, post } = await serve();
    const origin = "https://a.test";
    for (const { headers } of [await preflight(url, origin), await post(HELLO, { origin })]) {
      expect([...headers.keys()].filter((name) => name.startsWith("access-control"))).toEqual([]);
    }
  });

  test.each([
    ["https://a.test", true],
    ["https://x.b.test", true],
    ["https://xb.test", false],
    ["http://a.test", false],
    ["https://a.test.c.test", false],
    ["null", false],
  ])("allows %s: %s", async (origin, allowed) => {
    const cors = { origins: ["https://a.test", "https://*.b.test"], credentials: true };
    const { url, post } = await serve({ cors });
    const asked = await preflight(url, origin);
    expect(asked.headers.get("access-control-allow-headers")).toBe(allowed ? "x-a" : null);
    for (const { headers } of [asked, await post(HELLO, { origin }), await post("{", { origin })]) {
      expect(headers.get("access-control-allow-origin")).toBe(allowed ? origin : null);
      expect(headers.get("access-control-allow-credentials")).toBe(allowed ? "true" : null);
      expect(headers.get("vary")).toContain("origin");
    }
  });

  test.each([{ origins: ["*"], credentials: true }, { origins: ["https://a.test/"] }])(
    "cannot be configured as %j",
    (config) => expect(corsSchema.safeParse(config).success).toBe(false),
  );
});

describe("the server", () => {
  test("answers probes, and nothing else", async () => {
    const { url, server } = await serve();
    const status = async (path: string) => (await fetch(new URL(path, url))).status;
    expect([await status("/health"), await status("/ready"), await status("/")]).toEqual([
      200, 200, 404,
    ]);
    server.startLeaving();
    expect([await status("/health"), await status("/ready?x")]).toEqual([200, 503]);
  });

  test("says that its port is in use", async () => {
    const port = Number(new URL((await serve()).url).port);
    const error = await new Listener(() => {}).listen({ port }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`127.0.0.1:${port}. The port is in use.`);
  });

  test("works as a handler behind middleware that has read the body", async () => {
    const { server } = await serve();
    const outer = createServer(async (request, response) => {
      server.handler(Object.assign(request, { body: await json(request) }), response);
    }).listen(0, "127.0.0.1");
    await once(outer, "listening");
    onTestFinished(() => void outer.close());
    const raw = rawSocket(`http://127.0.0.1:${(outer.address() as any).port}`);
    raw.socket.write(rawPost("{ hello }"));
    await expect.poll(() => raw.text, soon).toContain(JSON.stringify(WORLD));
  });

  test("while closing, answers a request on its way to an idle socket, and ends the others", async () => {
    const { url, server } = await serve();
    const [unused, idle, busy] = [rawSocket(url), rawSocket(url), rawSocket(url)];
    for (const raw of [idle, busy]) raw.socket.write(rawPost("{ hello }"));
    await vi.waitUntil(() => idle.text && busy.text, soon);
    busy.text = "";
    const closed = server.close(600_000);
    busy.socket.write(rawPost("mutation { bump }"));
    await Promise.all([closed, unused.closed, idle.closed, busy.closed]);
    expect(busy.text).toMatch(/^HTTP\/1.1 200 .*connection: close.*"bump":1/s);
  });

  test("cancels what is left when the grace is over", async () => {
    const { server, post, held, requests } = await serve();
    const outcome = post({ query: "{ held }" }).catch(() => "cut off");
    await vi.waitUntil(() => held.length === 1, soon);
    await server.close(10);
    expect(await outcome).toBe("cut off");
    expect(requests[0]!.cancellation.cancelled).toBe(true);
  });
});
