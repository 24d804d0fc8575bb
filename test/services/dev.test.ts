import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { DevLoop } from "../../cli/dev/dev-loop.js";
import { LabelledLog } from "../../cli/dev/labelled-log.js";
import { readEnvFile } from "../../cli/dev/read-env-file.js";
import { LINK } from "../composition/project.js";
import { ask, eventually, FILES, listen, startDev } from "../dev/dev-project.js";
import { startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

const subgraph = (name: string) => ({
  [`${name}/schema.graphql`]: `${LINK}type Query { ${name}(variable: String!): String ${name}Fail: Int }\n`,
  [`${name}/resolvers.ts`]: `export const resolvers = { Query: {
  ${name}: (_, { variable }) => process.env[variable],
  ${name}Fail: () => { throw new Error("Failed query", { cause: new Error("no such column") }); },
} };\n`,
});
const GRAPH = { ...FILES, ...subgraph("books"), ...subgraph("stock") };

it("reads the graph's and each subgraph's .env under the real environment, and follows edits", async () => {
  const files = {
    ...GRAPH,
    ".env": "WHO=graph\nREAL=graph\nGONE=here\nFIELDS=50\n",
    "books/.env": "WHO=books\nREAL=books\nLEVEL=warn\n",
    "books/subgraph.yaml": `server:\n  log:\n    level: \${env.LEVEL}\n`,
    "gateway.yaml": `limits:\n  max_fields: \${env.FIELDS}\n`,
  };
  const dev = startDev(files, { env: { REAL: "real" } });
  const url = await dev.url();
  const seen = async (name: string) =>
    (await ask(url, `{ books(variable: "${name}") stock(variable: "${name}") }`)).data;
  expect(await seen("WHO")).toEqual({ books: "books", stock: "graph" });
  expect(await seen("REAL")).toEqual({ books: "real", stock: "real" });
  expect(await seen("LEVEL")).toEqual({ books: "warn", stock: null });

  const log = await dev.edit("books/.env", "WHO=books", "WHO=edited", /books +\| Restarted/);
  expect(log).not.toContain("stock");
  expect(await seen("WHO")).toEqual({ books: "edited", stock: "graph" });

  await dev.edit(".env", "GONE=here\nFIELDS=50", "FIELDS=2", /gateway +\| Restarted/);
  await eventually(async () => expect(await seen("GONE")).toEqual({ books: null, stock: null }));
  const three = "{ a: __typename b: __typename c: __typename }";
  expect((await ask(url, three)).errors[0].message).toContain("max_fields");

  await dev.edit(".env", "FIELDS=2", "", /gateway\.yaml:2:\d+: .*"FIELDS" is not set/);
  expect((await ask(url, three)).errors[0].message).toContain("max_fields");
});

it("reads a .env as people write it, and warns of a line that sets nothing", async () => {
  const text = '\uFEFFexport A = "x y" # why\r\n  # B=1\r\nsecret\r\nKEY="one\r\ntwo"\r\nC=$A\r\n';
  const file = join(folderWith({ ".env": text }), ".env");
  expect(await readEnvFile(file)).toEqual({
    variables: { A: "x y", KEY: "one\ntwo", C: "$A" },
    warnings: [{ message: "This line is ignored. Write NAME=value.", place: { file, line: 3 } }],
  });
});

it("shows a resolver's error, whatever the configs say, and only in dev", async () => {
  const dev = startDev({
    ...GRAPH,
    "books/subgraph.yaml": "server: { mask_errors: true }",
    "gateway.yaml":
      "subgraph_defaults: { errors: { messages: coded } }\nsubgraphs: { stock: { errors: { messages: none } } }",
  });
  const { errors } = await ask(await dev.url(), "{ booksFail stockFail }");
  const message = "Failed query\nCaused by: no such column";
  expect(errors).toMatchObject([{ message }, { message }]);

  const served = startSennit(["serve", "books", "--port", "0"], { cwd: dev.folder });
  const [, url] = await served.printed(/ready at (http[^"]+)/);
  expect((await ask(url!, "{ booksFail }")).errors[0].message).toMatch(/^Unexpected error/);
});

it("shows a browser why there is no graph, and then leads it to the console", async () => {
  const probe = await listen();
  const schema = (type: string) => `${LINK}type Query { a: ${type} }`;
  const folder = folderWith({
    "supergraph.yaml": `subgraphs:\n  a: { routing_url: "http://127.0.0.1:${probe}", schema: { file: a.graphql } }`,
    "a.graphql": schema("Nope"),
  });
  const log = new LabelledLog();
  vi.spyOn(log, "write").mockImplementation(() => {});
  vi.spyOn(console, "log").mockImplementation(() => {});
  const loop = new DevLoop(join(folder, "supergraph.yaml"), log);
  onTestFinished(() => loop.close());
  await loop.open(0);
  await loop.turn();
  const { url } = loop.gateway;
  const visit = (at: string) => fetch(at, { headers: { accept: "text/html,*/*" } });
  expect(await (await visit(url)).text()).toMatch(/no graph yet.*a\.graphql:.*Nope/s);

  writeFileSync(join(folder, "a.graphql"), schema("Int"));
  await loop.turn();
  expect((await visit(url)).url).toBe(loop.gateway.consoleUrl);
  expect((await visit(new URL(url).origin)).url).toBe(loop.gateway.consoleUrl);
  expect(await (await visit(`${url}?query={__typename}`)).text()).toContain('"Query"');
});

it("lets a debugger into each subgraph, on a port that outlasts a restart", async () => {
  const taken = await listen();
  const dev = startDev(FILES, { flags: ["--inspect", String(taken - 1)] });
  const url = await dev.url();
  const pidAt = async (address: string) => {
    const socket = new WebSocket(address);
    onTestFinished(() => socket.terminate());
    await once(socket, "open");
    const params = { expression: "process.pid" };
    socket.send(JSON.stringify({ id: 1, method: "Runtime.evaluate", params }));
    return JSON.parse(String((await once(socket, "message"))[0])).result.result.value;
  };
  const [, books] = await dev.printed(/books +\| Debugger listening on (\S+)\n/);
  const [, stock] = await dev.printed(/stock +\| Debugger listening on (\S+)\n/);
  const pids = { booksPid: await pidAt(books!), stockPid: await pidAt(stock!) };
  expect((await ask(url, "{ booksPid stockPid }")).data).toEqual(pids);

  const listening = /Debugger listening on (\S+)\n/;
  const [, again] = listening.exec(await dev.edit("shared/title.ts", "Dune", "Emma", listening))!;
  expect(new URL(again!).port).toBe(new URL(books!).port);
  expect((await ask(url, "{ booksPid }")).data.booksPid).toBe(await pidAt(again!));
});
