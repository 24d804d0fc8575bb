import { readFileSync, writeFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { constants, createSecureServer, createServer } from "node:http2";
import { createServer as createHttpsServer } from "node:https";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readConfig } from "../../gateway/config/read-config.js";
import { isExempt } from "../../gateway/upstream/routes/choose-proxy.js";
import { Http2Connection } from "../../gateway/upstream/routes/http2-connection.js";
import { openSocket } from "../../gateway/upstream/routes/open-socket.js";
import { CHANGED, changed, listen } from "../gateway/listen.js";
import { codesOf, hold, sendJson, shop, until } from "../gateway/shop.js";
import { serve } from "../kit/kit.js";
import { authority } from "../support/certificates.js";
import { folderWith } from "../support/folder.js";
import { listenOnce, startProxy } from "../support/forward-proxy.js";
import { startGateway, startSubgraphs, supergraphOf } from "../support/graph.js";
import { http2Client } from "../support/http2-client.js";
import { CLOSING, FORM_HEADERS, fileHead, formHead, ONE, ONE_MAP } from "../uploads/forms.js";
import { receipt, sdlOf, store } from "../uploads/stores.js";

const NAME = '{ product(id: "1") { name } }';
const NAMED = { data: { product: { name: "Product 1" } } };
const CREATE = 'mutation { create(id: "1") { name } }';
const SERVERS = {
  "HTTP/2": (tls: object) => createSecureServer(tls),
  "HTTP/1.1": (tls: object) => createHttpsServer(tls),
  both: (tls: object) => createSecureServer({ ...tls, allowHTTP1: true }),
  "plain HTTP/2": () => createServer(),
};

/** The shop, with `products` behind one of Node's servers, which demands a client certificate. */
async function shopBehind(kind: keyof typeof SERVERS, serverOptions = {}) {
  const { feed, definitions } = shop();
  const { subgraphs, supergraph } = await startSubgraphs(definitions);
  const { products } = subgraphs;
  const { ca, ca_file, issue } = authority();
  const { cert, key } = issue("products", "DNS:products.test,IP:127.0.0.1");
  const server: any = SERVERS[kind]({ ca, cert, key, requestCert: true, ...serverOptions });
  const seen = {
    versions: new Set(),
    clients: [] as string[],
    sessions: [] as any[],
    sockets: [] as any[],
  };
  server.on("connection", (socket: any) => seen.sockets.push(socket));
  server.on("session", (session: any) => seen.sessions.push(session));
  server.on("request", (request: any, response: any) => {
    seen.versions.add(request.httpVersion);
    seen.clients.push(request.socket.getPeerCertificate?.().subject.CN);
    // Over HTTP/2, this method does not return the response.
    const setHeader = response.setHeader.bind(response);
    response.setHeader = (...args: any[]) => setHeader(...args) ?? response;
    products.server.emit("request", request, response);
  });
  server.on("upgrade", (...args: any[]) => products.server.emit("upgrade", ...args));
  const port = await listenOnce(server);
  const url = `http${kind === "plain HTTP/2" ? "" : "s"}://127.0.0.1:${port}/graphql`;
  const tls = { ca_file, ...issue("gateway").files };
  const start = (own = {}, more = {}) =>
    startGateway(supergraph, { ...more, subgraphs: { products: { url, tls, ...own } } });
  return { feed, products, seen, port, url, tls, issue, start };
}

async function expectEvents(url: string, feed: any) {
  const heard = listen(url, CHANGED);
  await until(() => feed.listenerCount("changed") === 1 || heard.ended);
  feed.emit("changed", 2);
  await until(() => heard.events.length === 1 || heard.ended);
  expect(heard.events).toEqual([changed(2)]);
  heard.leave();
  await until(() => feed.listenerCount("changed") === 0);
}

function setVariable(name: string, value: string) {
  for (const each of [name, name.toLowerCase()]) vi.stubEnv(each, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test.each([
  ["HTTP/2", { subscription_protocol: "sse" }, "2.0"],
  ["HTTP/1.1", { subscription_protocol: "sse" }, "1.1"],
  ["both", {}, "2.0"],
  ["both", { http2: false }, "1.1"],
  ["plain HTTP/2", { subscription_protocol: "sse", http2: "only" }, "2.0"],
] as const)("queries and subscribes to a server of %s with %o", async (kind, own, version) => {
  const { start, feed, seen } = await shopBehind(kind);
  const { query, url } = await start(own);
  expect(await query(NAME)).toEqual(NAMED);
  await expectEvents(url, feed);
  expect([...seen.versions]).toEqual([version]);
});

test("fails without the authority, the client certificate or the right name", async () => {
  const { start, tls, products, url } = await shopBehind("both");
  const { ca_file, ...pair } = tls;
  const proxy = (await startProxy()).url;
  setVariable("NO_PROXY", "");
  for (const own of [
    { tls: pair },
    { tls: { ...pair, ca_file: authority().ca_file } },
    { tls: { ca_file }, timeout: "8s" },
    { url: url.replace("127.0.0.1", "other.test"), proxy },
  ]) {
    expect(codesOf(await (await start(own)).query(NAME))).toEqual(["SUBGRAPH_UNAVAILABLE"]);
  }
  expect(products.requests).toEqual([]);
  const merged = await start({ tls: pair }, { subgraph_defaults: { tls: { ca_file } } });
  expect(await merged.query(NAME)).toEqual(NAMED);
  await expect(start({ tls: { ca_file: pair.key_file } })).rejects.toThrow("holds no certificate");
});

test("a renewed client certificate is used once the connection is old", async () => {
  const { start, tls, issue, seen } = await shopBehind("HTTP/2");
  const { query } = await start({ max_connection_age: "50ms" });
  await query(NAME);
  const { cert, key } = issue("renewed");
  writeFileSync(tls.cert_file, cert);
  writeFileSync(tls.key_file, key);
  await vi.waitUntil(() => query(NAME).then(() => seen.clients.at(-1) === "renewed"), 20_000);
  expect(seen.clients[0]).toBe("gateway");
  await until(() => seen.sessions[0].destroyed);
});

describe("over HTTP/2", () => {
  test("requests share connections, within both sides' limits, and outlast a GOAWAY", async () => {
    const settings = { maxConcurrentStreams: 3 };
    const { start, products, seen } = await shopBehind("HTTP/2", { settings });
    const { query } = await start({ max_connections: 5 });
    const gate = hold(products);
    const answers = Array.from({ length: 8 }, () => query(CREATE));
    await until(() => products.requests.length === 5);
    expect(seen.sessions).toHaveLength(2);
    for (const session of seen.sessions) session.close();
    gate.release();
    for (const answer of answers) expect((await answer).data.create.name).toBe("Product 1");
    expect(products.requests).toHaveLength(8);
  });

  test("a request fails if its connection is reset just before its body is written", async () => {
    const { url, tls, seen } = await shopBehind("HTTP/2");
    const [ca, cert, key] = [tls.ca_file, tls.cert_file, tls.key_file].map((f) => readFileSync(f));
    const socket = await openSocket(new URL(url), {
      tls: { ca, cert, key, ALPNProtocols: ["h2"] },
    });
    const connection = new Http2Connection(new URL(url), socket, 0);
    onTestFinished(() => connection.destroy());
    await connection.whenReady();
    const stream = connection.request({ ":method": "POST", ":path": "/graphql" });
    stream.on("error", () => {}).resume();
    await until(() => seen.clients.length === 1);
    // This ends while the event loop polls, so both writes come before the next read.
    await stat(".");
    seen.sockets[0].resetAndDestroy();
    stream.write("{", () => stream.write("}"));
    await until(() => stream.destroyed);
    expect(connection.hasRoom).toBe(false);
  });

  test("a mutation is sent again only if it was refused unread", async () => {
    const { start, products } = await shopBehind("HTTP/2");
    const { query } = await start();
    const resetOnce = (code: number) => {
      products.intercept = ({ response }: any) => {
        products.intercept = undefined;
        response.stream.close(code);
      };
    };
    resetOnce(constants.NGHTTP2_REFUSED_STREAM);
    expect((await query(CREATE)).errors).toBeUndefined();
    resetOnce(constants.NGHTTP2_INTERNAL_ERROR);
    expect(codesOf(await query(CREATE))).toEqual(["SUBGRAPH_UNAVAILABLE"]);
    expect(products.requests).toHaveLength(3);
    resetOnce(constants.NGHTTP2_INTERNAL_ERROR);
    expect(await query(NAME)).toEqual(NAMED);
  });

  test("an answer that is late, too large or cut short fails alone", async () => {
    const { start, products } = await shopBehind("HTTP/2");
    const { query } = await start({ max_response_size: "1kB" });
    products.intercept = ({ response }) => sendJson(response, " ".repeat(1e6));
    expect(codesOf(await query(NAME))).toEqual(["SUBGRAPH_RESPONSE_TOO_LARGE"]);
    products.intercept = ({ response }: any) =>
      response.write('{"data":null}', () => response.stream.session.destroy());
    expect(codesOf(await query(CREATE))).toEqual(["SUBGRAPH_UNAVAILABLE"]);
    products.intercept = undefined;
    expect(await query(NAME)).toEqual(NAMED);

    const gate = hold(products);
    const impatient = await start({ timeout: "200ms" });
    expect(codesOf(await impatient.query(NAME))).toEqual(["SUBGRAPH_TIMEOUT"]);
    await until(() => gate.dropped === products.requests.length - 3);
  });

  test("a file passes from a client through a proxy to the kit, or fails there if cut short", async () => {
    const { ca, ca_file, issue } = authority();
    const { files: tls } = issue("server");
    const { seen, resolvers } = store("a");
    const sdl = sdlOf("a");
    const kit = await serve(undefined, { typeDefs: sdl, resolvers, uploads: true, tls });
    const proxy = await startProxy();
    setVariable("NO_PROXY", "");
    const { url } = await startGateway(supergraphOf({ a: { sdl, url: kit.url } }), {
      tls,
      uploads: true,
      subgraph_defaults: { tls: { ca_file }, proxy: proxy.url },
    });
    const { open } = http2Client(url, ca);
    const content = "ö".repeat(1_500_000);
    const form = formHead(ONE, ONE_MAP) + fileHead("0") + content;
    const whole = open(FORM_HEADERS);
    whole.stream.end(form + CLOSING);
    expect((await whole.done).json()).toEqual({ data: { aOne: receipt("0.txt", content) } });
    expect(proxy.asked).toHaveLength(1);

    const { stream } = open(FORM_HEADERS);
    stream.write(form);
    await until(() => seen.bytes > 4_000_000);
    stream.destroy(new Error("The client leaves."));
    await until(() => seen.failed === 1);
    expect(seen.whole).toBe(1);
  });
});

describe("a proxy", () => {
  test.each([
    ["https", "websocket", ["CONNECT", "CONNECT"]],
    ["https", "sse", ["CONNECT", "CONNECT"]],
    ["http", "websocket", ["POST", "CONNECT"]],
    ["http", "sse", ["POST", "POST"]],
  ])("leads to an %s subgraph, also for %s", async (scheme, subscription_protocol, methods) => {
    const { start, feed, products, url: secure } = await shopBehind("both");
    const proxy = await startProxy();
    setVariable("NO_PROXY", "other.test");
    const url = (scheme === "https" ? secure : products.url).replace("127.0.0.1", "products.test");
    const gateway = await start({ url, proxy: proxy.url, subscription_protocol });
    expect(await gateway.query(NAME)).toEqual(NAMED);
    await expectEvents(gateway.url, feed);
    const targets: any = { CONNECT: new URL(url).host, POST: url };
    expect(proxy.asked).toEqual(methods.map((method) => `${method} ${targets[method]}`));
  });

  test("comes from the environment only if asked, and gives way to NO_PROXY", async () => {
    const { start } = await shopBehind("both");
    const proxy = await startProxy();
    setVariable("HTTPS_PROXY", proxy.url);
    const usesProxy = async (exempt: string, own: object, subgraph_defaults = {}) => {
      setVariable("NO_PROXY", exempt);
      expect(await (await start(own, { subgraph_defaults })).query(NAME)).toEqual(NAMED);
      return proxy.asked.splice(0).length > 0;
    };
    expect(await usesProxy("", {})).toBe(false);
    expect(await usesProxy("", {}, { proxy: true })).toBe(true);
    expect(await usesProxy("", { proxy: false }, { proxy: true })).toBe(false);
    const file = join(
      folderWith({ "gateway.yaml": 'subgraph_defaults: { proxy: "false" }' }),
      "gateway.yaml",
    );
    expect((await readConfig(file)).value.subgraph_defaults.proxy).toBe(false);
    expect(await usesProxy("127.0.0.1", { proxy: proxy.url })).toBe(false);
  });

  test("that refuses is named in the log, without the password", async () => {
    const { start } = await shopBehind("both");
    setVariable("NO_PROXY", "");
    const proxy = (await startProxy()).url.replace("p%40ss", "hunter2");
    const { query, logs } = await start({ proxy });
    expect(codesOf(await query(NAME))).toEqual(["SUBGRAPH_UNAVAILABLE"]);
    expect(JSON.stringify(logs)).toMatch(/refused a tunnel.*407/);
    expect(JSON.stringify(logs)).not.toContain("hunter2");
  });

  test.each([
    ["http://a.shop.test", "x.test, SHOP.test", true],
    ["http://shop.test", ".shop.test", true],
    ["http://a.shop.test.", "*.shop.test", true],
    ["http://myshop.test", "shop.test", false],
    ["https://shop.test", "shop.test:443", true],
    ["https://shop.test", "shop.test:80", false],
    ["http://shop.test", "*", true],
    ["http://shop.test", " , ", false],
    ["http://10.1.2.3", "10.0.0.0/8", true],
    ["http://11.1.2.3", "10.0.0.0/8,2.3,10.0.0.0/99,::/0", false],
    ["http://[::1]:4001", "::1", true],
    ["http://[::1]:4001", "[::1]:4001", true],
    ["http://[fd00::5]", "fd00::/8", true],
  ])("for %s, NO_PROXY=%s holds: %s", (url, list, expected) => {
    expect(isExempt(new URL(url), list)).toBe(expected);
  });
});
