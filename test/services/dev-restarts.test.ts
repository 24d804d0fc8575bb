import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { ask, eventually, FILES, isRunning, listen, startDev } from "../dev/dev-project.js";

/** Queries without a pause until stopped, and gives every answer that was not a whole one. */
function keepAsking(url: string) {
  const failures: unknown[] = [];
  let answers = 0;
  let stopped = false;
  const asking = (async () => {
    for (; !stopped; await sleep(20)) {
      const answer = await ask(url, "{ book { title copies } }").catch((error) => ({
        errors: [error],
      }));
      if (answer.errors || answer.data.book.copies === null) failures.push(answer);
      else answers++;
    }
  })();
  const stop = async () => {
    stopped = true;
    await asking;
    return { failures, answers };
  };
  onTestFinished(async () => void (await stop()));
  return stop;
}

it("answers throughout while a schema is edited, broken and mended", {
  timeout: 180_000,
}, async () => {
  const { edit, url: started, child, exited } = startDev();
  const url = await started();
  const pids = async () => (await ask(url, "{ booksPid stockPid }")).data;
  const first = await pids();
  const stop = keepAsking(url);

  await edit(
    "books/schema.graphql",
    "title: String",
    "title: String year: Int",
    /new supergraph is being served/,
  );
  expect(await ask(url, "{ book { year } }")).toEqual({ data: { book: { year: 1965 } } });
  const good = await pids();
  expect(good.stockPid).toBe(first.stockPid);

  await edit(
    "books/schema.graphql",
    "year: Int",
    "year: Itn",
    /^books +\| books\/schema\.graphql:3:\d+: .*"Itn"/m,
  );
  const log = await edit(
    "books/schema.graphql",
    "year: Itn",
    "copies: Int",
    /last good graph keeps serving/,
  );
  expect(log).toMatch(/^compose +\| books\/schema\.graphql:3:\d+: .*"Book\.copies"/m);
  expect(await pids()).toEqual(good);
  expect(await ask(url, "{ book { year } }")).toEqual({ data: { book: { year: 1965 } } });

  // Meanwhile, another subgraph's resolvers still go live, with nothing generated or composed.
  await edit("stock/resolvers.ts", "copies: 3", "copies: 3 +", /^stock +\| .*resolvers\.ts:4/m);
  const restart = await edit(
    "stock/resolvers.ts",
    "copies: 3 +",
    "copies: 4",
    /stock +\| Restarted/,
  );
  expect(restart).not.toMatch(/Wrote|^compose|new supergraph/m);
  expect(await ask(url, "{ book { copies } }")).toEqual({ data: { book: { copies: 4 } } });

  await edit("books/schema.graphql", " copies: Int", "", /new supergraph is being served/);
  expect((await ask(url, "{ book { year } }")).errors[0].message).toMatch(
    /Cannot query field "year"/,
  );
  await edit("shared/title.ts", "Dune", "Emma", /books +\| Restarted/);
  expect(await ask(url, "{ book { title } }")).toEqual({ data: { book: { title: "Emma" } } });

  const { failures, answers } = await stop();
  expect(failures).toEqual([]);
  expect(answers).toBeGreaterThan(10);

  const all = [first, good, await pids()].flatMap(Object.values) as number[];
  child.kill("SIGINT");
  expect((await exited).status).toBe(0);
  expect(all.filter(isRunning)).toEqual([]);
});

it("starts once an imported module is mended, and when killed ends even an endless loop", async () => {
  const dev = startDev({ ...FILES, "shared/title.ts": "export const title = (" });
  await dev.printed(/^books +\| .*title\.ts:1.*\nbooks +\| Waiting for a fix/m);
  await dev.edit("shared/title.ts", "(", '"Dune";', /books +\| Serving at/);
  const url = await dev.url();
  const pids = Object.values((await ask(url, "{ booksPid stockPid }")).data) as number[];
  expect(pids.filter(isRunning)).toHaveLength(2);
  const hanging = ask(url, "{ hang }").catch(() => {});
  await dev.printed(/^stock +\| Hanging\./m);

  dev.child.kill("SIGKILL");
  await hanging;
  await eventually(() => expect(pids.filter(isRunning)).toEqual([]));
});

it("waits for a remote subgraph, polls it, and follows supergraph.yaml", async () => {
  let sdl: string | undefined;
  const port = await listen((_request, response) =>
    response.end(JSON.stringify({ data: { _service: { sdl } } })),
  );
  const dev = startDev({
    "supergraph.yaml": `subgraphs:\n  far: { schema: { subgraph_url: "http://127.0.0.1:${port}" } }\n`,
    "gateway.yaml": "limits: { max_fields: 9 }",
  });
  await dev.printed(/^far +\| supergraph\.yaml:2:\d+: \[far\] Cannot get the schema/m);
  sdl = "type Query { a: Int }";
  const url = await dev.url();
  const fields = async () =>
    (await ask(url, '{ __type(name: "Query") { fields { name } } }')).data.__type.fields.map(
      ({ name }: any) => name,
    );
  expect(await fields()).toEqual(["a"]);

  sdl = "type Query { a: Int b: Int }";
  await eventually(async () => expect(await fields()).toEqual(["a", "b"]));

  const near =
    '  near: { routing_url: "http://127.0.0.1:1", schema: { sld: "type Query { c: Int }" } }\n';
  await dev.edit(
    "supergraph.yaml",
    "subgraphs:\n",
    `subgraphs:\n${near}`,
    /supergraph\.yaml:2:\d+: .*Did you mean "sdl"/,
  );
  await dev.edit("supergraph.yaml", "sld", "sdl", /new supergraph is being served/);
  expect(await fields()).toEqual(["a", "b", "c"]);

  const many = await ask(
    url,
    `{ ${[..."abcdefghij"].map((alias) => `${alias}: __typename`).join(" ")} }`,
  );
  expect(many.errors[0].message).toMatch(/max_fields/);
});

it("says which subgraph's port is in use, and ends", async () => {
  const port = await listen();
  const { status, stderr } = await startDev({
    ...FILES,
    "supergraph.yaml": FILES["supergraph.yaml"].replace(":0/", `:${port}/`),
  }).exited;
  expect(stderr).toContain(
    `supergraph.yaml:3:18: [books] Cannot listen on 127.0.0.1:${port}. The port is in use.`,
  );
  expect(status).toBe(1);
});
