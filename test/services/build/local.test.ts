import { appendFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, it } from "vitest";
import { LINK } from "../../composition/project.js";
import { BOOK, project, THE_BOOK } from "../../local/project.js";
import { sennit, startSennit } from "../../support/cli.js";
import { clientOf } from "../../support/client.js";
import { folderWith } from "../../support/folder.js";
import { built, filesOf, run } from "./built.js";

const GATEWAY = ["gateway", "--supergraph", "supergraph.graphql", "--config", "gateway.yaml"];

it("--check starts no lifecycle, and each worker runs the local subgraphs", async () => {
  const { folder, config, events } = project();
  const cwd = join(folder, "gateway");
  appendFileSync(config, "admin: { port: 0 }");
  expect(await sennit([...GATEWAY, "--check"], { cwd })).toMatchObject({ status: 0 });
  expect(readFileSync(events, "utf8")).toBe("");

  const gateway = startSennit([...GATEWAY, "--port", "0", "--workers", "2"], { cwd });
  const { url, adminUrl } = JSON.parse((await gateway.printed(/^.*gateway is ready.*\n/m))[0]);
  const answers = await Promise.all([1, 2, 3, 4].map(() => clientOf(url).query(BOOK)));
  expect(answers).toEqual(Array(4).fill(THE_BOOK));
  const metrics = await (await fetch(`${adminUrl}/subgraphs/stock/metrics`)).text();
  expect(metrics).toContain('sennit_finder_batch_size_count{finder="findBookById"} 4');
  gateway.child.kill("SIGTERM");
  expect((await gateway.exited).status).toBe(0);
  expect(readFileSync(events, "utf8").match(/^(start|stop) of stock/gm)).toHaveLength(4);
});

const entry = (name: string, folder: string) =>
  `  ${name}: { routing_url: "\${env.URL}", schema: { file: ${folder}/generated/schema.graphql } }\n`;
const withTable = (type: string, field: string) => ({
  "subgraph.yaml": "sources: { sql: { url: data.sqlite } }",
  "schema.graphql": `${LINK}type ${type} @table(name: "rows") @key(fields: "id") { id: ID! ${field}: String }`,
});
const withAlias = (name: string) => ({
  "subgraph.yaml": "build: { include: note.txt }",
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  "note.txt": `note of ${name}`,
  "src/name.ts": `export const name: string = "${name}";`,
  "schema.graphql": `type Query { ${name}: String }`,
  "resolvers.ts": `import { readFileSync } from "node:fs";
    import { name } from "@/name.js";
    const note = readFileSync(new URL("note.txt", import.meta.url), "utf8");
    export const resolvers = { Query: { ${name}: () => name + ", " + note } };`,
});

it("builds a graph with its local subgraphs, each with its own files, aliases and database", async () => {
  const subgraphs = {
    near: ["graph/near", withAlias("near")],
    far: ["far", withAlias("far")],
    cats: ["graph/cats", withTable("Cat", "name")],
    dogs: ["graph/dogs", withTable("Dog", "name")],
  } as const;
  const all = Object.entries(subgraphs).map(([name, [path, files]]) => ({ name, path, files }));
  const source = folderWith({
    "package.json": '{ "type": "module" }',
    "graph/supergraph.yaml": `subgraphs:\n${all.map(({ name, path }) => entry(name, `../${path}`)).join("")}`,
    "graph/gateway.yaml": `subgraphs:
      near: { local: ./near }
      far: { local: ../far }
      cats: { local: cats }
      dogs: { local: "\${env.DOGS:-}" }`,
    ...Object.fromEntries(
      all.flatMap(({ path, files }) =>
        Object.entries(files).map(([file, text]) => [`${path}/${file}`, text]),
      ),
    ),
  });
  await Promise.all(all.map(({ path }) => sennit(["generate", join(source, path)])));
  const { folder } = await built(join(source, "graph"));
  rmSync(source, { recursive: true });
  expect(filesOf(folder).filter((file) => file.endsWith(".txt"))).toEqual([
    "_/far/note.txt",
    "near/note.txt",
  ]);

  const cwd = folderWith();
  for (const name of ["cats", "dogs"]) {
    mkdirSync(join(cwd, name));
    new Database(join(cwd, name, "data.sqlite"))
      .exec(
        `create table rows (id text primary key, name text); insert into rows values ('1', '${name}')`,
      )
      .close();
  }
  const { query } = await run(folder, { cwd, env: { DOGS: "dogs" } });
  expect(await query('{ near far cat(id: "1") { name } dog(id: "1") { name } }')).toEqual({
    data: {
      near: "near, note of near",
      far: "far, note of far",
      cat: { name: "cats" },
      dog: { name: "dogs" },
    },
  });
  const split = await sennit([], { main: join(folder, "server.mjs"), cwd });
  expect(split.stderr).toContain('no http or https URL for the subgraph "dogs"');
});
