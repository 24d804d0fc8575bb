import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { changed, listen } from "../gateway/listen.js";
import { PRICED, PRICES, shop, startShopSubgraphs, until } from "../gateway/shop.js";
import { serve } from "../kit/kit.js";
import { authority } from "../support/certificates.js";
import { sennit, startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { startProxy } from "../support/forward-proxy.js";
import { startGateway, startSubgraphs, supergraphOf } from "../support/graph.js";
import { http2Client } from "../support/http2-client.js";
import { freePort } from "../support/redis.js";
import { ONE, ONE_MAP, upload } from "../uploads/forms.js";
import { receipt, sdlOf, store } from "../uploads/stores.js";

/** nginx with HTTP/2 before `target`. It demands a client certificate, and often sends GOAWAY. */
async function startNginx(target: string, { ca_file, issue } = authority()) {
  const port = await freePort();
  const { cert_file, key_file } = issue("nginx").files;
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  const folder = folderWith({
    "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {}
      http {
        ${temporary.map((name) => `${name}_temp_path ${name};`).join(" ")}
        log_format brief "$server_protocol $ssl_client_s_dn";
        access_log access.log brief;
        server {
          listen 127.0.0.1:${port} ssl http2;
          ssl_certificate "${cert_file}"; ssl_certificate_key "${key_file}";
          ssl_client_certificate "${ca_file}"; ssl_verify_client on;
          keepalive_requests 20; client_max_body_size 0;
          location / {
            proxy_pass ${new URL(target).origin};
            proxy_ssl_verify on; proxy_ssl_name localhost;
            proxy_ssl_trusted_certificate "${ca_file}";
            proxy_http_version 1.1; proxy_buffering off; proxy_request_buffering off;
            proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;
          }
        }
      }`,
  });
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const args = ["-p", folder, "-c", "nginx.conf", "-e", "stderr"];
  const nginx = spawn("nginx", args, { env, stdio: "inherit" });
  await once(nginx, "spawn");
  onTestFinished(async () => void (nginx.kill("SIGKILL") && (await once(nginx, "exit"))));
  await until(() => existsSync(join(folder, "nginx.pid")));
  return {
    settings: {
      url: `https://localhost:${port}/graphql`,
      tls: { ca_file, ...issue("gateway").files },
    },
    logged: () => new Set(readFileSync(join(folder, "access.log"), "utf8").trim().split("\n")),
  };
}

test.each(["websocket", "sse"] as const)(
  "every mutation passes nginx exactly once, beside a subscription over %s",
  async (subscription_protocol) => {
    const { feed, definitions } = shop();
    const { subgraphs, supergraph } = await startSubgraphs(definitions);
    const { settings, logged } = await startNginx(subgraphs.products.url);
    const products = { ...settings, subscription_protocol };
    const { url, query } = await startGateway(supergraph, { subgraphs: { products } });
    const heard = listen(url);
    await until(() => feed.listenerCount("changed") === 1);

    const ids = Array.from({ length: 150 }, (_, id) => id);
    const answers = await Promise.all(
      ids.map((id) => query(`mutation { create(id: ${id}) { name } }`)),
    );
    expect(answers).toEqual(ids.map((id) => ({ data: { create: { name: `Product ${id}` } } })));
    expect(subgraphs.products.requests).toHaveLength(ids.length + 1);
    expect([...logged()]).toEqual(["HTTP/2.0 CN=gateway"]);
    feed.emit("changed", 2);
    await until(() => heard.events.length === 1);
    expect(heard.events).toEqual([changed(2)]);
  },
);

test("files pass nginx to a kit subgraph with TLS, through its GOAWAYs", async () => {
  const certificates = authority();
  const [sdl, { resolvers }] = [sdlOf("a"), store("a")];
  const tls = certificates.issue("kit").files;
  const kit = await serve(undefined, { typeDefs: sdl, resolvers, uploads: true, tls });
  const { settings } = await startNginx(kit.url, certificates);
  const supergraph = supergraphOf({ a: { sdl, url: settings.url } });
  const { url } = await startGateway(supergraph, { uploads: true, subgraphs: { a: settings } });
  const contents = Array.from({ length: 30 }, (_, i) => "ö".repeat(i ? i : 2_000_000));
  const answers = await Promise.all(contents.map((text) => upload(url, ONE, ONE_MAP, { 0: text })));
  expect(answers).toEqual(contents.map((text) => ({ data: { aOne: receipt("0.txt", text) } })));
});

test("the command checks its certificate, and its workers serve curl, renew and stop", async () => {
  const { supergraph } = await startShopSubgraphs();
  const { ca, ca_file, issue } = authority();
  const [first, second] = [issue("first"), issue("second")];
  const proxy = await startProxy(first);
  const folder = folderWith({
    "supergraph.graphql": supergraph,
    "gateway.yaml": `tls:
  cert_file: tls.crt
  key_file: tls.key
subgraph_defaults:
  proxy: ${proxy.url}`,
    "tls.crt": first.cert,
    "tls.key": second.key,
  });
  const files = ["--supergraph", join(folder, "supergraph.graphql")];
  const args = ["gateway", ...files, "--config", join(folder, "gateway.yaml")];
  const checked = await sennit([...args, "--check"]);
  expect([checked.status, checked.stderr]).toEqual([
    1,
    expect.stringMatching(/yaml:3:.*not the key/),
  ]);

  writeFileSync(join(folder, "tls.key"), first.key);
  const env = { NODE_EXTRA_CA_CERTS: ca_file, NO_PROXY: "", no_proxy: "" };
  const gateway = startSennit([...args, "--workers", "2", "--port", "0"], { env });
  const [, url] = await gateway.printed(/ready at (https:[^"\s]+)/);
  for (const version of ["2", "1.1"]) {
    const request = ["--json", JSON.stringify({ query: PRICES }), "-w", " %{http_version}", url];
    const options = ["--noproxy", "*", "--cacert", ca_file, `--http${version}`];
    const { stdout } = await promisify(execFile)("curl", [...options, ...request]);
    expect(stdout).toBe(`${JSON.stringify(PRICED)} ${version}`);
  }
  expect(proxy.asked).toHaveLength(4);

  writeFileSync(join(folder, "tls.crt"), second.cert);
  writeFileSync(join(folder, "tls.key"), second.key);
  await gateway.printed(/Reloaded the TLS.*Reloaded the TLS/s);
  const { session, post } = http2Client(url, ca);
  const accept = "multipart/mixed;deferSpec=20220824";
  const deferred = await post("{ products { name ... @defer { price } } }", { accept }).done;
  expect(deferred.text()).toMatch(/Product 1.*"hasNext":true.*"price":10.*"hasNext":false/s);
  expect((session.socket as any).getPeerCertificate().subject.CN).toBe("second");
  const goaway = vi.fn();
  session.on("goaway", goaway);
  gateway.child.kill();
  expect((await gateway.exited).status).toBe(0);
  expect(goaway).toHaveBeenCalled();
});
