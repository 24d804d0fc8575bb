import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { stat } from "node:fs/promises";
import { connect as connectHttp2, constants } from "node:http2";
import { connect as connectTcp } from "node:net";
import { connect } from "node:tls";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { serverAttributes } from "../../server/telemetry/http-attributes.js";
import { until } from "../gateway/shop.js";
import { authority } from "../support/certificates.js";
import { http2Client } from "../support/http2-client.js";
import { webSocketClient } from "./clients.js";
import { rawPost, rawSocket, serve } from "./serve.js";

const HELLO = { data: { hello: "world" } };
const SSE = { accept: "text/event-stream" };

async function serveTls(options: Parameters<typeof serve>[0] = {}) {
  const { ca, issue } = authority();
  const own = issue("first");
  const served = await serve({ ...options, features: { ...options.features, tls: own.files } });
  const handshake = async () => {
    const socket = connect({ host: "127.0.0.1", port: Number(new URL(served.url).port), ca });
    onTestFinished(() => void socket.destroy());
    await once(socket, "secureConnect");
    return socket.on("error", () => {});
  };
  const warnings = vi.spyOn(process, "emitWarning");
  onTestFinished(() => {
    const calls = [...warnings.mock.calls];
    warnings.mockRestore();
    expect(calls).toEqual([]);
  });
  return { ...served, ...http2Client(served.url, ca), ca, own, issue, handshake };
}

test("one port serves HTTP/2, HTTP/1.1 and WebSockets", async () => {
  const { url, post, open, ca, requests, handshake } = await serveTls();
  expect(url).toMatch(/^https:/);
  expect((await post("{ hello }", { cookie: ["a=1", "b=2"] }).done).json()).toEqual(HELLO);
  const { host } = new URL(url);
  expect(requests[0].headers).toEqual({
    host,
    cookie: "a=1; b=2",
    "content-type": "application/json",
  });
  expect(serverAttributes(requests[0])).toMatchObject({
    "url.scheme": "https",
    "network.protocol.version": "2",
    "client.address": "127.0.0.1",
  });
  for (const [method, path, status] of [
    ["GET", "/graphql?query={hello}", 200],
    ["HEAD", "/ready", 200],
    ["HEAD", "/graphql", 405],
    ["OPTIONS", "/graphql", 204],
    ["GET", "/other", 404],
  ]) {
    const { stream, done } = open({ ":method": method, ":path": path });
    stream.end();
    expect((await done).headers[":status"]).toBe(status);
  }

  const socket = await handshake();
  socket.write(rawPost("{ hello }", "connection: upgrade", "upgrade: h2c"));
  expect(String(await once(socket, "data"))).toMatch(/^HTTP\/1.1 200.*timeout=65.*world/s);
  expect(serverAttributes(requests.at(-1)!)["url.scheme"]).toBe("https");

  class Trusting extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { ca });
    }
  }
  const results = webSocketClient(url, { webSocketImpl: Trusting }).iterate({ query: "{ hello }" });
  expect((await results.next()).value).toEqual(HELLO);
});

test("HTTP/2 streams events, compresses, and frees what a client leaves", async () => {
  const { post, publish, seen } = await serveTls({
    features: { compression: { min_size: "1B" } },
    limits: { max_requests_in_flight: 2 },
  });
  const zipped = await post("{ hello }", { "accept-encoding": "gzip" }).done;
  expect(JSON.parse(gunzipSync(zipped.bytes()).toString())).toEqual(HELLO);
  const long = "é".repeat(400_000);
  expect((await post(`{ echo(value: "${long}") }`).done).json().data.echo).toBe(long);

  const news = post("subscription { news }", SSE);
  await until(() => seen.openStreams === 1);
  publish("extra");
  await until(() => news.text().includes("extra"));
  news.stream.close(constants.NGHTTP2_CANCEL);
  await until(() => seen.openStreams === 0);
});

test("a subscription ends if its connection is reset just before a long event", async () => {
  const { url, ca, publish, seen } = await serveTls();
  const socket = connectTcp(Number(new URL(url).port), "127.0.0.1");
  const createConnection = () => connect({ socket, ca, host: "127.0.0.1", ALPNProtocols: ["h2"] });
  const settings = { initialWindowSize: 1e6 };
  const session = connectHttp2(url, { createConnection, settings }).on("error", () => {});
  await once(session, "connect");
  session.setLocalWindowSize(1e6);
  onTestFinished(() => session.destroy());
  const news = session.request({ ":path": "/graphql?query=subscription{news}", ...SSE });
  news.on("error", () => {}).resume();
  await until(() => seen.openStreams === 1);
  // This ends while the event loop polls, so the server writes two slices before it reads again.
  await stat(".");
  socket.resetAndDestroy();
  publish("x".repeat(300_000));
  await until(() => seen.openStreams === 0);
});

test("a client that reads nothing is cut off alone", async () => {
  const { post, seen } = await serveTls({ limits: { max_stream_buffer: "200kB" } });
  post("subscription { flood }", SSE).stream.pause();
  await until(() => seen.flooded > 0 && seen.openStreams === 0);
  expect((await post("{ hello }").done).json()).toEqual(HELLO);
});

test("a connection has only so many streams, and a body only so much size and time", async () => {
  const { session, url, ca, post, open, held } = await serveTls({
    limits: {
      max_operations_per_connection: 2,
      max_request_size: "1kB",
      request_body_timeout: "300ms",
    },
  });
  await once(session, "remoteSettings");
  const three = [post("{ held }"), post("{ held }"), post("{ held }")];
  await until(() => held.length === 2);
  await new Promise((resolve) => session.ping(resolve));
  expect(held).toHaveLength(2);
  for (const [index, { done }] of three.entries()) {
    await until(() => held[index]);
    held[index]();
    expect((await done).json().data.held).toBe("let go");
  }

  const [endless, slow] = [open(), open()];
  const bodiless = http2Client(url, ca).open({ ":method": "OPTIONS" });
  endless.stream.write(" ".repeat(2000));
  slow.stream.write("{");
  await until(() => [bodiless, endless, slow].every(({ stream }) => stream.closed));
  expect([endless.headers[":status"], slow.headers[":status"]]).toEqual([413, 408]);
});

test("idle connections give way when memory is short, and a busy one stays", async () => {
  const { url, ca, post, held } = await serveTls({ limits: { max_memory: "1MB" } });
  const busy = post("{ held }");
  await until(() => held.length === 1);
  const others = [];
  for (let count = 0; count < 16; count++) {
    others.push(http2Client(url, ca));
    expect((await others[count].post("{ hello }").done).json()).toEqual(HELLO);
  }
  await until(() => others[0].session.destroyed);
  held[0]();
  expect((await busy.done).json().data.held).toBe("let go");
});

test("the service's headers are as over HTTP/1.1", async () => {
  const { post } = await serveTls({
    async handle({ query, responseHeaders }) {
      if (query === "bad") responseHeaders.push(["x-bad", "a\r\nb"]);
      for (const name of ["set-cookie", "etag", "keep-alive"]) {
        responseHeaders.push([name, "a"], [name, "b"]);
      }
      return { kind: "single", body: "{}" };
    },
  });
  expect((await post("good").done).headers).toMatchObject({
    "set-cookie": ["a", "b"],
    etag: "a, b",
  });
  expect((await post("bad").done).headers[":status"]).toBe(500);
});

test("closing sends GOAWAY, finishes requests, and waits for no idle client", async () => {
  const { server, session, url, ca, post, held, seen, handshake } = await serveTls();
  await http2Client(url, ca).post("{ hello }").done;
  await handshake();
  rawSocket(url).socket.write("\x16\x03\x01");
  const [slow, news] = [post("{ held }"), post("subscription { news }", SSE)];
  await until(() => held.length === 1 && seen.openStreams === 1);

  const closed = server.close(600_000);
  expect((await once(session, "goaway"))[0]).toBe(constants.NGHTTP2_NO_ERROR);
  held[0]();
  expect((await slow.done).json().data.held).toBe("let go");
  expect((await news.done).text()).toContain("SHUTTING_DOWN");
  await closed;
});

test("new files are served once they make a pair, and connections stay", async () => {
  const { own, issue, logs, post, handshake } = await serveTls();
  const served = async () => (await handshake()).getPeerCertificate().subject.CN;
  const next = issue("second");
  await post("{ hello }").done;
  writeFileSync(own.files.cert_file, next.cert);
  await until(() => logs.some(({ reason }) => reason?.includes("is not the key of")));
  expect(await served()).toBe("first");
  writeFileSync(own.files.key_file, next.key);
  await until(() => logs.some(({ msg }) => msg.startsWith("Reloaded")));
  expect(await served()).toBe("second");
  expect((await post("{ hello }").done).json()).toEqual(HELLO);
});

test("files that cannot be used stop the start, each with its cause", async () => {
  const { files, cert, key } = authority().issue("first");
  const start = (tls: object = files) => serve({ features: { tls } });
  await expect(start({ ...files, key_file: "absent.key" })).rejects.toThrow(
    '"absent.key" (tls.key_file) does not exist.',
  );
  await expect(start({ ...files, key_file: "" })).rejects.toThrow("expected both");
  for (const [certText, keyText, cause] of [
    [cert + cert.slice(0, 200), key, "cut short"],
    [`${cert}-----BEG`, key, "cut short"],
    ["", key, "holds no certificate"],
    [key, cert, "holds no certificate"],
    [cert, key.slice(0, 80), "no whole private key"],
    [cert, key.replaceAll("PRIVATE", "ENCRYPTED PRIVATE"), "passphrase"],
  ]) {
    writeFileSync(files.cert_file, certText);
    writeFileSync(files.key_file, keyText);
    await expect(start()).rejects.toThrow(cause);
  }
  expect((await start({ cert_file: "", key_file: "" })).url).toMatch(/^http:/);
});
