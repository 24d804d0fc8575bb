import { join } from "node:path";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { ROOT } from "../../support/checkout.js";
import { sennit } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";

const PROGRAM = `import { serveSubgraph } from "sennit/subgraph";
const typeDefs = "scalar DateTime type Query { at: DateTime }";
const resolvers = { Query: { at: () => new Date(0) } };
const telemetry = { admin: { port: 0 }, metrics: true, tracing: true };
serveSubgraph({ typeDefs, resolvers, port: 0, ...telemetry }).then(async ({ url, close }) => {
  console.log(await (await fetch(url + "?query={at}")).text());
  await close();
});`;

it.each([
  ["esm", "server.mjs"],
  ["cjs", "server.cjs"],
] as const)("sennit/subgraph bundles as %s, with no settings of its own", async (format, name) => {
  const outfile = join(folderWith(), name);
  const stdin = { contents: PROGRAM, resolveDir: ROOT };
  await build({ stdin, outfile, format, bundle: true, platform: "node", logLevel: "silent" });
  expect(await sennit([], { main: outfile, env: { OTEL_TRACES_EXPORTER: "none" } })).toEqual({
    status: 0,
    stdout: '{"data":{"at":"1970-01-01T00:00:00.000Z"}}\n',
    stderr: "",
  });
});
