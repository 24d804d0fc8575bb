import { once } from "node:events";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { Defer20220824Handler } from "@apollo/client/incremental";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { Refusal } from "../../server/refusal.js";
import type { Reply } from "../../server/service.js";
import { start, webSocketClient } from "./clients.js";
import { rawPost, rawSocket, serve } from "./serve.js";

const soon = { timeout: 20_000 };
const MULTIPART = 'multipart/mixed;subscriptionSpec="1.0"';
const INIT = '{"type":"connection_init"}';
const subscribe = (id: string, query: string) =>
  JSON.stringify({ id, type: "subscribe", payload: { query } });

function openSocket(url: string, options: object = {}, protocol = "graphql-transport-ws") {
  const socket = new WebSocket(url.replace("http", "ws"), protocol, options);
  const messages: string[] = [];
  socket.on("message", (data) => messages.push(String(data))).on("error", () => {});
  onTestFinished(() => socket.terminate());
  const closed = new Promise((resolve) => socket.on("close", (...why) => resolve(why.join(" "))));
  const send = async (...texts: string[]) => {
    if (socket.readyState === socket.CONNECTING) await once(socket, "open");
    for (const text of texts) socket.send(text);
  };
  return { socket, messages, closed, send };
}

function useFakeTimers(...toFake: any[]) {
  vi.useFakeTimers({ toFake });
  onTestFinished(() => void vi.useRealTimers());
}

describe("@defer", () => {
  const FIRST = { data: { hello: "world" }, hasNext: true };
  const LATER = { incremental: [{ data: { held: "late" }, path: [] }], hasNext: false };
  const query = "{ hello ... @defer { held } }";
  const deferred = (later: Promise<unknown>) => async (): Promise<Reply> => ({
    kind: "defer",
    payloads: (async function* () {
      yield JSON.stringify(FIRST, null, 2);
      await later;
      yield JSON.stringify(LATER);
    })(),
  });

  test("shows Apollo Client the first part before the rest exists", async () => {
    let finish = (_: unknown) => {};
    const { url, requests } = await serve({ handle: deferred(new Promise((go) => (finish = go))) });
    const client = new ApolloClient({
      link: new HttpLink({ uri: url }),
      cache: new InMemoryCache(),
      incrementalHandler: new Defer20220824Handler(),
    });
    let shown: unknown;
    const watch = client.watchQuery({ query: gql(query) }).subscribe(({ data }) => (shown = data));
    onTestFinished(() => watch.unsubscribe());
    await expect.poll(() => shown, soon).toEqual({ __typename: "Query", hello: "world" });
    finish(undefined);
    await expect
      .poll(() => shown, soon)
      .toEqual({ __typename: "Query", hello: "world", held: "late" });
    expect(requests[0]).toMatchObject({ acceptsDefer: true, acceptsSubscription: false });
  });

  test.each(["WebSocket", "SSE"])("comes in parts over %s", async (client) => {
    const { url } = await serve({ handle: deferred(Promise.resolve()) });
    expect(await start(client, url, { query }).ended).toEqual([FIRST, LATER]);
  });
});

test("a quiet multipart subscription gets heartbeats", async () => {
  vi.useFakeTimers({ toFake: ["setInterval"] });
  const { url } = await serve();
  const raw = rawSocket(url);
  raw.socket.write(rawPost("subscription { news }", `accept: ${MULTIPART}`));
  await once(raw.socket, "data");
  vi.advanceTimersByTime(5000);
  vi.useRealTimers();
  await expect.poll(() => raw.text.match(/\r\n\{\}\r\n--graphql/g)?.length, soon).toBe(2);
});

describe("a client that does not read", () => {
  const limits = { max_stream_buffer: "100kB" };
  const FLOOD = "subscription { flood }";
  const TOLD = /CLIENT_TOO_SLOW.*limits.max_stream_buffer/;

  test.each(["text/event-stream", MULTIPART])("is cut off and told, as %s", async (accept) => {
    const { url, seen } = await serve({ limits });
    const raw = rawSocket(url);
    raw.socket.pause().write(rawPost(FLOOD, `accept: ${accept}`, "connection: close"));
    await vi.waitUntil(() => seen.flooded > 0 && seen.openStreams === 0, soon);
    raw.socket.resume();
    await raw.closed;
    expect(raw.text.slice(-500)).toMatch(TOLD);
  });

  test("is cut off and told over WebSocket", async () => {
    const { url, seen } = await serve({ limits });
    const { socket, messages, send } = openSocket(url);
    await send(INIT, subscribe("1", FLOOD));
    socket.pause();
    await vi.waitUntil(() => seen.flooded > 0 && seen.openStreams === 0, soon);
    socket.resume();
    await expect.poll(() => messages.at(-1)?.slice(0, 500), soon).toMatch(TOLD);
  });

  test("a finished response loses its socket after 30 seconds without progress", async () => {
    const release = vi.fn();
    const body = Buffer.alloc(64 * 1024 ** 2, " ");
    const { url } = await serve({ handle: async () => ({ kind: "single", body, release }) });
    const raw = rawSocket(url);
    const turns = async () => {
      for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
    };
    const read = async (bytes: number) => {
      for (raw.socket.resume(); raw.text.length < bytes; ) await once(raw.socket, "data");
      raw.socket.pause();
      await turns();
    };
    useFakeTimers("setTimeout", "clearTimeout");
    raw.socket.write(rawPost("{ hello }"));
    for (const bytes of [1, body.length / 4]) {
      await read(bytes);
      vi.advanceTimersByTime(29_000);
      await turns();
      expect(release).not.toHaveBeenCalled();
    }
    vi.advanceTimersByTime(1000);
    vi.useRealTimers();
    await vi.waitUntil(() => release.mock.calls.length === 1, soon);
    raw.socket.resume();
    await raw.closed;
    expect(raw.text.length).toBeLessThan(body.length);
  });

  test("but keeps asking loses its WebSocket", async () => {
    const { url, seen } = await serve({ limits });
    const { socket, closed, send } = openSocket(url);
    await send(INIT, subscribe("1", "subscription { news }"));
    await vi.waitUntil(() => seen.openStreams === 1, soon);
    socket.pause();
    const ping = JSON.stringify({ type: "ping", payload: { pad: "x".repeat(500_000) } });
    await send(...Array(50).fill(ping));
    await vi.waitUntil(() => seen.openStreams === 0, soon);
    socket.resume();
    expect(await closed).toMatch(/^1008 .*limits.max_stream_buffer/);
  });
});

test("connections that never send a request give way when memory is short", async () => {
  const { url, post } = await serve({ limits: { max_memory: "1MB" } });
  const silent = Array.from({ length: 60 }, () => rawSocket(url));
  await silent[0]!.closed;
  expect(await (await post({ query: "{ hello }" })).json()).toEqual({ data: { hello: "world" } });
});

describe("a WebSocket", () => {
  test("hands its init payload to each request", async () => {
    const { url, requests } = await serve();
    const client = webSocketClient(url, { connectionParams: { token: "t" } });
    await client.iterate({ query: "{ hello }" }).next();
    expect(requests).toMatchObject([{ connectionParams: { token: "t" }, address: "127.0.0.1" }]);
  });

  test("keeps every digit, and takes any id", async () => {
    const { messages, send } = openSocket((await serve()).url);
    const payload = '{"query":"query($n:Json){echo(value:$n)}","variables":{"n":9007199254740993}}';
    await send(INIT, `{"id":"\\"__proto__","type":"subscribe","payload":${payload}}`);
    await expect
      .poll(() => messages.slice(1), soon)
      .toEqual([
        '{"id":"\\"__proto__","type":"next","payload":{"data":{"echo":9007199254740993}}}',
        '{"id":"\\"__proto__","type":"complete"}',
      ]);
  });

  test("takes a persisted document with no query", async () => {
    const { url, requests } = await serve();
    await openSocket(url).send(INIT, '{"id":"1","type":"subscribe","payload":{"documentId":"d"}}');
    await expect.poll(() => requests, soon).toMatchObject([{ query: undefined, documentId: "d" }]);
  });

  test("has a bounded number of operations", async () => {
    const { url } = await serve({ limits: { max_operations_per_connection: 1 } });
    const { messages, send } = openSocket(url);
    await send(INIT, subscribe("1", "subscription { news }"), subscribe("2", "{ hello }"));
    await expect.poll(() => messages[1], soon).toMatch(/"id":"2".*TOO_MANY_OPERATIONS/);
    await send('{"id":"1","type":"complete"}', subscribe("1", "{ hello }"));
    await expect.poll(() => messages[2], soon).toMatch(/"id":"1".*world/);
  });

  test.each([
    [4401, [subscribe("1", "{ hello }")]],
    [4429, [INIT, INIT]],
    [4409, [INIT, subscribe("1", "{ held }"), subscribe("1", "{ held }")]],
    [4400, ["{"]],
    [4400, [INIT, '{"type":"connection_ack"}']],
  ])("is closed with %d for a breach of the protocol", async (code, texts) => {
    const { closed, send } = openSocket((await serve({ limits: { max_request_size: "1kB" } })).url);
    await send(...texts);
    expect(await closed).toMatch(new RegExp(`^${code} `));
  });

  test("is closed, with the setting's name, for a message that is too large to read", async () => {
    const { closed, send } = openSocket((await serve({ limits: { max_request_size: "1kB" } })).url);
    await send("x".repeat(100_000));
    expect(await closed).toMatch(/^1009 .*limits.max_request_size/);
  });

  test("is closed if it has not sent connection_init in 10 seconds", async () => {
    const { url } = await serve();
    useFakeTimers("setTimeout", "clearTimeout");
    const [silent, other] = [openSocket(url), openSocket(url)];
    await Promise.all([silent.send(), other.send(INIT)]);
    await once(other.socket, "message");
    vi.advanceTimersByTime(10_000);
    vi.useRealTimers();
    expect(await silent.closed).toMatch(/^4408 /);
    await other.send(subscribe("1", "{ hello }"));
    await expect.poll(() => other.messages[1], soon).toContain("world");
  });

  test("is dropped if it has not answered a ping by the next one", async () => {
    const { url } = await serve();
    useFakeTimers("setInterval", "clearInterval");
    const [deaf, other] = [openSocket(url, { autoPong: false }), openSocket(url)];
    const both = (event: string) => Promise.all([deaf, other].map((it) => once(it.socket, event)));
    await Promise.all([deaf.send(INIT), other.send(INIT), both("message")]);
    vi.advanceTimersByTime(15_000);
    await both("ping");
    // The answer to this shows that the server has read the pong before it.
    other.socket.ping();
    await once(other.socket, "pong");
    vi.advanceTimersByTime(15_000);
    await once(other.socket, "ping");
    expect(await deaf.closed).toMatch(/^1006/);
  });

  test("is refused past max_streams", async () => {
    const { url } = await serve({ limits: { max_streams: 1 } });
    await openSocket(url).send();
    await expect(openSocket(url).send()).rejects.toThrow("503");
  });

  test("takes a place among max_streams only once the service has accepted it", async () => {
    const onConnect = async ({ connectionParams }: any) => {
      if (!connectionParams?.token) throw Refusal.of("UNAUTHENTICATED", "No token.", 401);
      return undefined;
    };
    const { url } = await serve({ limits: { max_streams: 1 }, onConnect });
    const [silent, anonymous, first, second] = [1, 2, 3, 4].map(() => openSocket(url));
    await Promise.all([silent!.send(), second!.send(), anonymous!.send(INIT)]);
    expect(await anonymous!.closed).toBe("4403 No token.");
    const init = '{"type":"connection_init","payload":{"token":"t"}}';
    await first!.send(init, subscribe("1", "{ hello }"));
    await expect.poll(() => first!.messages[1], soon).toContain("world");
    await second!.send(init);
    expect(await second!.closed).toMatch(/^1013 TOO_MANY_STREAMS/);
  });

  test("gets a mutation's refusal before it expires, or its client would send that again", async () => {
    const expiresAt = Date.now() + 60_000;
    const { url } = await serve({
      onConnect: async () => expiresAt,
      handle: async () => {
        const clock = vi.spyOn(Date, "now").mockReturnValue(expiresAt);
        setImmediate(() => clock.mockRestore());
        throw Refusal.of("REVOKED", "The result is withheld.", 401);
      },
    });
    const socket = openSocket(url);
    await socket.send(INIT, subscribe("1", "mutation { bump }"));
    await expect.poll(() => socket.messages[1], soon).toContain("REVOKED");
  });

  test("has its messages read in order, though a large one waits for its turn", async () => {
    const { url, requests } = await serve();
    const queries = [`{ hello ${" ".repeat(100_000)}}`, "{ __typename }"];
    await openSocket(url).send(INIT, ...queries.map((query, id) => subscribe(`${id}`, query)));
    await expect.poll(() => requests.map(({ query }) => query), soon).toEqual(queries);
  });

  test("from another origin needs CORS, and has cookies only with credentials", async () => {
    const cookieSeen = async (cors: object | undefined, origin?: string) => {
      const { url, requests } = await serve({ cors });
      const options = { origin: origin ?? new URL(url).origin, headers: { cookie: "a=1" } };
      await openSocket(url, options).send(INIT, subscribe("1", "{ hello }"));
      return (await vi.waitUntil(() => requests[0], soon)).headers.cookie;
    };
    const other = "https://a.test";
    expect(await cookieSeen(undefined)).toBe("a=1");
    await expect(cookieSeen(undefined, other)).rejects.toThrow("403");
    expect(await cookieSeen({ origins: ["*"] }, other)).toBeUndefined();
    expect(await cookieSeen({ origins: [other], credentials: true }, other)).toBe("a=1");
  });
});
