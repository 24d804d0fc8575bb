import { expect, it } from "vitest";
import { codeOf, serve } from "./serve.js";

async function served(csrf_prevention: unknown) {
  const server = await serve({ features: { csrf_prevention } });
  const get = (headers = {}) => fetch(`${server.url}?query={hello}`, { headers });
  return { ...server, get };
}

it.each([
  {},
  { "content-type": "text/plain" },
  { "content-type": "Text/Plain; x=application/json" },
  { "content-type": "application/x-www-form-urlencoded" },
  { "content-type": "multipart/form-data; boundary=a" },
  { "apollo-require-preflight": "" },
])("refuses a GET or POST with the headers %j", async (headers) => {
  const { url, get, requests } = await served(true);
  expect(await codeOf(await get(headers))).toEqual([400, "CSRF_ERROR"]);
  const body = Buffer.from('{"query":"mutation { bump }"}');
  const posted = await fetch(url, { method: "POST", headers, body });
  expect(await codeOf(posted)).toEqual([400, "CSRF_ERROR"]);
  expect(requests).toEqual([]);
});

it.each([
  { "content-type": "application/json" },
  { "content-type": "Application/JSON; charset=utf-8" },
  { "apollo-require-preflight": "true" },
  { "x-apollo-operation-name": "Hello" },
])("serves a GET with the headers %j", async (headers) => {
  const { get } = await served(true);
  expect(await (await get(headers)).json()).toEqual({ data: { hello: "world" } });
});

it("demands the configured headers in place of Apollo's, and leaves probes alone", async () => {
  const { url, get } = await served({ required_headers: ["X-Requested-With"] });
  expect((await get({ "x-requested-with": "app" })).status).toBe(200);
  const refused = await get({ "apollo-require-preflight": "true" });
  expect(await refused.text()).toContain("these headers: x-requested-with.");
  expect((await fetch(new URL("/health", url))).status).toBe(200);
});

it("refuses a config whose header forces no preflight", async () => {
  await expect(served({ required_headers: ["Accept"] })).rejects.toThrow("forces a preflight");
});
