import { generateKeyPairSync } from "node:crypto";
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { serveSubgraph } from "../../../subgraph-kit/index.js";
import { sennit } from "../../support/cli.js";
import { folderWith } from "../../support/folder.js";
import { built, filesOf, filesWith, run } from "./built.js";

const typeDefs = "type Query { hello: String }";
const graphOf = (file: string) => `subgraphs:
  a: { routing_url: "\${env.A_URL}", schema: { file: ${file} } }`;

it("builds a graph's gateway, which reads its variables as it starts", async () => {
  const source = folderWith({
    "supergraph.yaml": graphOf("a.graphql"),
    "a.graphql": typeDefs,
    "gateway.yaml": `
      admin: { port: "\${env.ADMIN_PORT}", token: "\${env.TOKEN}" }
      console: true
      persisted_documents: { manifests: [clients/*.json] }
      plugins: [{ module: plugins/close.js, options: { word: "\${env.TOKEN}" } }]`,
    "clients/web.json": JSON.stringify({ one: "{ hello }" }),
    "plugins/close.ts": "export default ({ word }: any) => ({ close: () => console.log(word) });",
  });
  const { folder } = await built(source, { TOKEN: "of-the-build", A_URL: "http://of-the-build/" });
  rmSync(source, { recursive: true });
  expect(filesWith(folder, "of-the-build")).toEqual([]);

  const resolvers = { Query: { hello: () => "hi" } };
  const subgraph = await serveSubgraph({ typeDefs, resolvers, port: 0 });
  onTestFinished(subgraph.close);
  const env = { TOKEN: "live", ADMIN_PORT: "0", A_URL: subgraph.url };
  const { post, printed, child, exited } = await run(folder, { env });
  expect(await (await post({ documentId: "one" })).json()).toEqual({ data: { hello: "hi" } });
  const [, admin] = await printed(/"adminUrl":"([^"]+)/);
  const page = await (await fetch(`${admin}/console/`)).text();
  const [, script] = /src="([^"]*console\.js[^"]*)"/.exec(page)!;
  expect((await fetch(new URL(script!, `${admin}/console/`))).status).toBe(200);
  child.kill("SIGTERM");
  expect(await exited).toMatchObject({ status: 0, stdout: "live\n" });

  const unset = await sennit([], {
    main: join(folder, "server.mjs"),
    env: { TOKEN: "a", ADMIN_PORT: "0" },
  });
  expect(unset).toMatchObject({ status: 1, stderr: expect.stringContaining('"A_URL" is not set') });

  const other = join(folderWith({ "other.yaml": "" }), "other.yaml");
  const workers = await run(folder, { env, args: ["--workers", "2", "--config", other] });
  expect(await workers.query("{ hello }")).toEqual({ data: { hello: "hi" } });
});

it("copies a public key, and no private one", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const source = folderWith({
    "supergraph.yaml": graphOf("a.graphql"),
    "a.graphql": typeDefs,
    "gateway.yaml": "auth: { providers: [{ key_file: public.pem }, { key_file: private.pem }] }",
    "public.pem": publicKey.export({ type: "spki", format: "pem" }),
    "private.pem": privateKey.export({ type: "pkcs8", format: "pem" }),
  });
  const { folder, stderr } = await built(source);
  expect(filesOf(folder).filter((file) => file.endsWith(".pem"))).toEqual(["public.pem"]);
  expect(stderr).toContain('"private.pem" is not in the build, since it holds a secret key');
});

it("refuses a graph with a stub or a stale schema", async () => {
  const cwd = folderWith({
    "supergraph.yaml": graphOf("a/generated/schema.graphql"),
    "a/subgraph.yaml": "",
    "a/schema.graphql": typeDefs,
  });
  await sennit(["generate", "a"], { cwd });
  appendFileSync(join(cwd, "a/schema.graphql"), " extend type Query { more: Int }");
  const { status, stderr } = await sennit(["build"], { cwd });
  expect(stderr).toMatch(/lacks the latest edits.*"Query.hello" is still a stub/s);
  expect(status).toBe(1);
});
