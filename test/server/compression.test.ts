import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { buffer } from "node:stream/consumers";
import * as zlib from "node:zlib";
import { expect, it, vi } from "vitest";
import { serve } from "./serve.js";

const DECODERS: Record<string, any> = {
  gzip: zlib.createGunzip,
  br: zlib.createBrotliDecompress,
  ...((zlib as any).createZstdDecompress && { zstd: (zlib as any).createZstdDecompress }),
};
const BEST = DECODERS.zstd ? "zstd" : "br";
const features = { compression: true };

/** Unlike `fetch`, it leaves the body as it came. */
async function send(url: string, body: object, headers: object) {
  const all = { "content-type": "application/json", ...headers };
  const sent = request(url, { method: "POST", headers: all }).end(JSON.stringify(body));
  return (await once(sent, "response"))[0] as IncomingMessage;
}

const echo = (value: unknown) => ({
  query: "query ($value: Json) { echo(value: $value) }",
  variables: { value },
});

it.each(Object.keys(DECODERS))("sends a long answer in %s", async (coding) => {
  const { url } = await serve({ features });
  const value = Array.from({ length: 60_000 }, (_, index) => `é${(index * 7919) % 100_003}`);
  const response = await send(url, echo(value), { "accept-encoding": coding });
  expect(response.headers).toMatchObject({ "content-encoding": coding, vary: "accept-encoding" });
  const bytes = await buffer(response);
  const plain = await buffer(DECODERS[coding]().end(bytes));
  expect(JSON.parse(plain.toString())).toEqual({ data: { echo: value } });
  expect(bytes.length).toBeLessThan(plain.length / 2);
});

it("chooses the coding that the client rates highest", async () => {
  const { url } = await serve({ features });
  const choices = {
    "gzip, deflate, br, zstd": BEST,
    "*": BEST,
    "GZIP;q=0.9, br;q=0.5": "gzip",
    "*, br;q=0, zstd;q=0": "gzip",
    "gzip;q=0": undefined,
    "gzip;q=0.5, identity": undefined,
    "compress, ;;q=x": undefined,
    "": undefined,
  };
  for (const [header, coding] of Object.entries(choices)) {
    const { headers } = (
      await send(url, echo("x".repeat(2000)), { "accept-encoding": header })
    ).resume();
    expect([header, headers["content-encoding"], headers.vary]).toEqual([
      header,
      coding,
      "accept-encoding",
    ]);
  }
});

it.each([
  ["it is shorter than min_size", { features: { compression: { min_size: "4kB" } } }],
  ["compression is off", {}],
  ["memory is short", { features, limits: { max_memory: "1MB" } }],
])("sends an answer as it is if %s", async (_why, options) => {
  const { url } = await serve(options);
  const response = await send(url, echo("x".repeat(2000)), { "accept-encoding": "br" });
  expect(response.headers["content-encoding"]).toBeUndefined();
  expect(Number(response.headers["content-length"])).toBe((await buffer(response)).length);
});

it("weakens a strong ETag", async () => {
  const { post } = await serve({
    features,
    async handle({ responseHeaders }) {
      responseHeaders.push(["etag", '"1"']);
      return { kind: "single", body: JSON.stringify({ data: "x".repeat(2000) }) };
    },
  });
  expect((await post({ query: "{ hello }" })).headers.get("etag")).toBe('W/"1"');
});

it.each(Object.keys(DECODERS))("flushes each event of a stream in %s", async (coding) => {
  const { url, publish, seen, server } = await serve({ features });
  const headers = { accept: "text/event-stream", "accept-encoding": coding };
  const response = await send(url, { query: "subscription { news }" }, headers);
  expect(response.headers["content-encoding"]).toBe(coding);
  let text = "";
  const plain = response.pipe(DECODERS[coding]()).on("data", (chunk: Buffer) => (text += chunk));
  for (const news of ["first", "second".repeat(50_000), "third"]) {
    publish(news);
    await vi.waitUntil(() => text.endsWith(`${news}"}}\n\n`), { timeout: 20_000, interval: 5 });
  }
  await Promise.all([server.close(), once(plain, "end")]);
  expect([text.includes("SHUTTING_DOWN"), seen.openStreams]).toEqual([true, 0]);
});
