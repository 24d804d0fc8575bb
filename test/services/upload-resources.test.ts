// What uploads take of a process is read from /proc, which only Linux has.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { expect, it } from "vitest";
import { codesOf, until } from "../gateway/shop.js";
import { startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { supergraphOf } from "../support/graph.js";
import { beginUpload, CLOSING, ONE, ONE_MAP, upload } from "../uploads/forms.js";
import { sdlOf, startStores } from "../uploads/stores.js";

const MB = 1024 ** 2;
const HI = { 0: "hi" };
const CHUNK = randomBytes(MB);
const TWICE = {
  ...ONE,
  query: "mutation ($file: Upload!) { aOne(file: $file) bOne(file: $file) }",
};

function openSpools() {
  return readdirSync("/proc/self/fd").filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).includes("sennit-upload-");
    } catch {
      // It has been closed since it was listed.
      return false;
    }
  }).length;
}

async function start(...args: string[]) {
  const { child, printed } = startSennit([...args, "--port", "0"]);
  const [url] = await printed(/http:\S+?\/graphql/);
  const status = () => readFileSync(`/proc/${child.pid}/status`, "utf8");
  return { url, peak: () => Number(/VmHWM:\s*(\d+)/.exec(status())?.[1]) * 1024 };
}

it("passes 1 GB through the gateway to a kit subgraph, in flat memory", async () => {
  const sdl = sdlOf("a");
  const folder = folderWith({
    "subgraph.yaml": "server: { uploads: true }",
    "schema.graphql": sdl,
    "resolvers.ts": `import { crc32 } from "node:zlib";
      export const resolvers = { Mutation: { async aOne(_, { file }) {
        let sum = 0;
        for await (const chunk of (await file).createReadStream()) sum = crc32(chunk, sum);
        return String(sum);
      } } };`,
    "gateway.yaml": "uploads: true",
  });
  const kit = await start("serve", folder);
  const supergraph = join(folderWith({ sdl: supergraphOf({ a: { sdl, url: kit.url } }) }), "sdl");
  const gateway = await start(
    "gateway",
    "--supergraph",
    supergraph,
    "--config",
    join(folder, "gateway.yaml"),
  );
  await upload(gateway.url, ONE, ONE_MAP, HI);
  const before = [gateway.peak(), kit.peak()];

  const { body, answer } = beginUpload(gateway.url);
  let sum = 0;
  for (let sent = 0; sent < 1024; sent++) {
    sum = crc32(CHUNK, sum);
    if (!body.write(CHUNK)) await once(body, "drain");
  }
  body.end(CLOSING);
  expect(await answer()).toEqual({ status: 200, data: { aOne: `${sum}` } });
  expect(gateway.peak() - before[0]!).toBeLessThan(100 * MB);
  expect(kit.peak() - before[1]!).toBeLessThan(100 * MB);
});

it.each(["graphql-upload", "kit", "local"] as const)(
  "leaves nothing behind of a client that leaves halfway, with a %s subgraph",
  async (kind) => {
    const circuit_breaker = { failures: 1 };
    const { url, a, b, logs } = await startStores(kind, { subgraphs: { a: { circuit_breaker } } });
    const { body } = beginUpload(url, TWICE);
    body.write(CHUNK);
    await until(() => a.bytes > 0);
    expect(openSpools()).toBeGreaterThan(0);
    body.destroy();
    await until(() => a.failed === 1 && openSpools() === 0);
    expect([a.whole, b.bytes]).toEqual([0, 0]);
    expect(logs.filter(({ code }) => code?.startsWith("SUBGRAPH"))).toEqual([]);
    expect(codesOf(await upload(url, ONE, ONE_MAP, HI))).toBeUndefined();
  },
);
