import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { hold, startShop, until } from "../gateway/shop.js";
import { authority } from "../support/certificates.js";
import { ONE, ONE_MAP } from "../uploads/forms.js";
import { listen, receipt, startStores } from "../uploads/stores.js";
import { useChromium } from "./console-page.js";

const open = useChromium();

/** An empty page on an origin of its own. */
async function openSite() {
  const url = await listen((_request, response) =>
    response.setHeader("content-type", "text/html").end("<body></body>"),
  );
  const { page } = await open(url, { ignoreHTTPSErrors: true });
  // Calling another origin is what these pages are for.
  page.removeAllListeners("request");
  return { page, origin: new URL(url).origin };
}

it("runs no query for a page on another origin, unless CORS lets it ask", async () => {
  const { page, origin } = await openSite();
  const attempt = (url: string) =>
    page.evaluate(async (url) => {
      const query = `${url}?query={currency}`;
      await new Promise((onerror) =>
        Object.assign(new Image(), { onerror, src: `${query}&image` }),
      );
      const mode = "no-cors";
      await fetch(query, { mode, headers: { "content-type": "application/json" } });
      await fetch(url, { mode, method: "POST", body: '{"query":"{currency}"}' });
      const asking = fetch(query, { headers: { "apollo-require-preflight": "true" } });
      return asking.then((response) => response.json()).catch(() => "blocked");
    }, url);

  const unguarded = await startShop();
  await attempt(unguarded.url);
  expect(unguarded.prices.requests).toHaveLength(2);

  const guarded = await startShop({ csrf_prevention: true });
  expect([await attempt(guarded.url), guarded.prices.requests]).toEqual(["blocked", []]);

  const allowing = await startShop({ csrf_prevention: true, cors: { origins: [origin] } });
  expect(await attempt(allowing.url)).toEqual({ data: { currency: "EUR" } });
  expect(allowing.prices.requests).toHaveLength(1);
});

/** A browser chooses HTTP/2 whenever TLS offers it. */
const serving = (protocol: string) =>
  protocol === "h2" ? { tls: authority().issue("gateway").files } : {};

it.each([
  ["Yoga", "http/1.1"],
  ["graphql-upload", "h2"],
] as const)(
  "takes a browser's FormData to a %s subgraph over %s, but only after a preflight",
  async (kind, protocol) => {
    const { page, origin } = await openSite();
    const { url, a } = await startStores(kind, {
      cors: { origins: [origin] },
      ...serving(protocol),
    });
    const [unasked, asked] = await page.evaluate(
      async ([url, operations, map]: any) => {
        const body = new FormData();
        body.append("operations", JSON.stringify(operations));
        body.append("map", JSON.stringify(map));
        body.append("0", new File(["ö".repeat(500_000)], "größe.csv", { type: "text/csv" }));
        const post = async (headers: any) =>
          (await fetch(url, { method: "POST", body, headers })).json() as any;
        return [await post({}), await post({ "apollo-require-preflight": "true" })];
      },
      [url, ONE, ONE_MAP],
    );
    expect(unasked.errors[0].extensions.code).toBe("CSRF_ERROR");
    expect(asked).toEqual({
      data: { aOne: receipt("größe.csv", "ö".repeat(500_000), "text/csv") },
    });
    expect(a.whole).toBe(1);
  },
);

it.each(["http/1.1", "h2"])("compresses for a browser over %s, part by part", async (protocol) => {
  const { page, origin } = await openSite();
  const cors = { origins: [origin], expose_headers: ["content-encoding"] };
  const { url, prices } = await startShop({
    compression: { min_size: "0B" },
    cors,
    ...serving(protocol),
  });
  const devTools = await page.context().newCDPSession(page);
  const protocols = new Set();
  devTools.on("Network.responseReceived", ({ response }) => {
    if (response.url === url && response.status === 200) protocols.add(response.protocol);
  });
  await devTools.send("Network.enable");
  const gate = hold(prices);
  const seen: string[] = [];
  await page.exposeFunction("note", (text: string) => seen.push(text));
  const ask = (query: string, accept: string) =>
    page.evaluate(
      async ([url, query, accept]: any) => {
        const headers = { accept, "content-type": "application/json" };
        const response = await fetch(url, {
          method: "POST",
          headers,
          body: JSON.stringify({ query }),
        });
        for await (const text of response.body!.pipeThrough(new TextDecoderStream()) as any) {
          await (globalThis as any).note(text);
        }
        return response.headers.get("content-encoding");
      },
      [url, query, accept],
    );

  expect(await ask("{ __typename }", "application/json")).toMatch(/^(br|zstd)$/);
  expect(seen.splice(0).join("")).toBe('{"data":{"__typename":"Query"}}');
  const deferred = ask("{ products { name ... @defer { price } } }", "multipart/mixed");
  await until(() => seen.join("").includes("Product 2"));
  gate.release();
  expect(await deferred).toBe("gzip");
  expect(seen.join("")).toContain('"price":20');
  expect([...protocols]).toEqual([protocol]);
});

it("sends curl a compressed answer", async () => {
  const { url } = await startShop({ compression: { min_size: "0B" } });
  const args = ["-si", "--compressed", "--noproxy", "*", "--json", '{"query":"{ currency }"}', url];
  const { stdout } = await promisify(execFile)("curl", args);
  expect(stdout).toMatch(/content-encoding: (gzip|br|zstd)\r\n/);
  expect(stdout).toMatch(/\r\n\r\n\{"data":\{"currency":"EUR"\}\}$/);
});
