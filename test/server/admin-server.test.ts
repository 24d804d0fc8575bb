import { request } from "undici";
import { expect, it, onTestFinished } from "vitest";
import { createLogger } from "../../common/logger.js";
import type { AdminRoute } from "../../server/admin/admin-routes.js";
import { AdminServer } from "../../server/admin/admin-server.js";

const handle: AdminRoute["handle"] = (_request, response, url) => void response.end(url.pathname);
const create = (config = {}) =>
  new AdminServer({ host: "127.0.0.1", port: 0, ...config }, undefined, createLogger("silent"));

async function start(config = {}) {
  const admin = create(config);
  admin.add({ method: "GET", path: "/open", open: true, handle });
  admin.add({ method: "GET", path: "/files/*", handle });
  admin.add({ method: "GET", path: "/broken", handle: () => Promise.reject(new Error("secret")) });
  const origin = await admin.listen();
  onTestFinished(() => admin.close());
  const call = async (path: string, headers = {}, method = "GET") => {
    const { statusCode, body } = await request(origin + path, { headers, method });
    return { status: statusCode, text: await body.text() };
  };
  return { origin, call };
}

it("routes by path, prefix and method", async () => {
  const { call } = await start();
  expect(await call("/files/a/b?c")).toEqual({ status: 200, text: "/files/a/b" });
  expect(await call("/open/more")).toMatchObject({ status: 404 });
  expect(await call("/open", {}, "POST")).toMatchObject({ status: 405 });
  expect(await call("/broken")).toEqual({
    status: 500,
    text: expect.not.stringContaining("secret"),
  });
});

it("refuses other sites, and other host names when there is no token", async () => {
  const { call, origin } = await start();
  expect(await call("/files/a", { origin })).toMatchObject({ status: 200 });
  for (const headers of [
    { origin: "https://example.com" },
    { origin: "null" },
    { host: "example.com" },
  ]) {
    expect(await call("/files/a", headers)).toMatchObject({ status: 403 });
    expect(await call("/open", headers)).toMatchObject({ status: 200 });
  }
});

it("asks for the token on all but open routes", async () => {
  const { call } = await start({ token: "sesame" });
  expect(await call("/open")).toMatchObject({ status: 200 });
  expect(await call("/files/a")).toMatchObject({ status: 401 });
  expect(await call("/files/a", { authorization: "Bearer sesam" })).toMatchObject({ status: 401 });
  const headers = { authorization: "Bearer sesame", host: "gateway.internal" };
  expect(await call("/files/a", headers)).toMatchObject({ status: 200 });
});

it("needs a token to serve a guarded route beyond loopback", () => {
  const admin = create({ host: "0.0.0.0" });
  admin.add({ method: "GET", path: "/open", open: true, handle });
  expect(() => admin.add({ method: "POST", path: "/purge", handle })).toThrow('"admin.token"');
});
