import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCompare } from "../../cli/compare/run-compare.js";
import { sennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

/** A server that answers each query with the text that `answer` gives for its name. */
async function endpoint(answer: (name: string, count: number) => string) {
  const requests: any[] = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    requests.push({ body, headers: request.headers });
    response.end(answer(/query (\w+)/.exec(body)?.[1] ?? "", requests.length));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as any).port}/graphql`, requests, server };
}

async function compare(urls: [string, string], files: Record<string, string>) {
  const lines: string[] = [];
  for (const stream of ["log", "error"] as const) {
    const spy = vi.spyOn(console, stream).mockImplementation((line) => void lines.push(line));
    onTestFinished(() => spy.mockRestore());
  }
  const folder = folderWith(files);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const passed = await runCompare(urls, paths, { concurrency: 2 });
  return { passed, output: lines.join("\n").replaceAll(`${folder}/`, "") };
}

test("prints where values and errors differ, sends no mutation, and exits with 1", async () => {
  const old = await endpoint(
    (name) =>
      ({
        Same: '{"data":{"a":1.0,"b":null},"errors":[{"message":"One wording","path":["b"]}]}',
        Differs: '{"data":{"list":[{"id":9007199254740993}],"gone":"x"}}',
      })[name]!,
  );
  const next = await endpoint(
    (name) =>
      ({
        Same: '{"errors":[{"message":"Another","path":["b"]}],"data":{"b":null,"a":1}}',
        Differs:
          '{"data":{"list":[{"id":9007199254740992}],"gone":null},"errors":[{"message":"No","path":["gone"]}]}',
      })[name]!,
  );
  const cwd = folderWith({
    "queries.graphql": `query Same { a b } query Differs { list { id } gone }
      mutation Erase { erase } query One($id: ID!) { one(id: $id) }`,
  });
  const args = [
    "compare",
    old.url,
    next.url,
    "queries.graphql",
    "--header",
    "Authorization: Bearer t",
  ];
  const { status, stdout } = await sennit(args, { cwd });
  expect(stdout).toBe(`different: Differs
  data.list[0].id: 9007199254740993 -> 9007199254740992
  data.gone: "x" -> null
  error at gone, only from the new one: "No"

skipped: Erase
  It is a mutation.

skipped: One
  It needs $id. Give its variables in a .jsonl file.

1 same, 1 different, 2 skipped.
`);
  expect(status).toBe(1);
  expect(next.requests.map(({ headers }) => headers.authorization)).toEqual([
    "Bearer t",
    "Bearer t",
  ]);
});

test("replays requests with their variables and headers, from lines, a list or a manifest", async () => {
  const { url, requests } = await endpoint(() => '{"data":{"a":1}}');
  const line =
    '{"query":"query A($n: Decimal!) { a(n: $n) }","variables":{"n":10.50},"operationName":"","headers":{"x-user":"ann","Content-Length":"3",":path":"/"}}';
  const files = {
    "a.jsonl": `${line}\r\n\r\n${line}\r\n`,
    "b.json": `[${line}]`,
    "c.json": '{"id1":"{ a }"}',
  };
  expect(await compare([url, url], files)).toEqual({
    passed: true,
    output: "4 same, 0 different, 0 skipped.",
  });
  expect(requests[0].body).toContain('"variables":{"n":10.50}');
  expect(requests[0].headers["x-user"]).toBe("ann");
});

test("leaves out what the old endpoint itself does not answer alike twice", async () => {
  const old = await endpoint((_name, count) => `{"data":{"now":${count},"price":1}}`);
  const next = await endpoint((name) => `{"data":{"now":0,"price":${name === "Wrong" ? 2 : 1}}}`);
  const files = { "a.graphql": "query Wrong { now price } query Right { now price }" };
  const { output } = await compare([old.url, next.url], files);
  expect(output).toContain("different: Wrong\n  data.price: 1 -> 2\n\n");
  expect(output).toContain("skipped: Right\n  The old endpoint's own answer changes at data.now.");
});

test("excuses no difference when the old endpoint refuses its second request", async () => {
  const old = await endpoint((_name, count) =>
    count === 1 ? '{"data":{"price":1}}' : '{"errors":[{"message":"Too many requests."}]}',
  );
  const next = await endpoint(() => '{"data":{"price":2}}');
  const { output } = await compare([old.url, next.url], { "a.graphql": "query A { price }" });
  expect(output).toContain("different: A\n  data.price: 1 -> 2");
});

test("does not pass when both endpoints refuse every query", async () => {
  const { url } = await endpoint(() => '{"errors":[{"message":"Sign in."}]}');
  const { passed, output } = await compare([url, url], { "a.graphql": "query A { a }" });
  expect(passed).toBe(false);
  expect(output).toMatch(/Both refused it: "Sign in."[\s\S]*No query was compared/);
});

test.each([
  ['{"query":"{ a }"}\n{"query":', /a\.jsonl:2: .*JSON/],
  ['{"query":"{ a }"}\n{"variables":{}}', /a\.jsonl:2: .*query/],
  ['{"query":"{ a }"}\n{"query":"{ a"}', /a\.jsonl:2: Syntax Error/],
  ['{"query":"{ a }"}\n"{ a }"', /a\.jsonl:2: The request is not valid/],
  ['{"query":"{ a }"}\n{"query":"{ a }","headers":{"x-user":"安"}}', /a\.jsonl:2: .*x-user/],
])("names the line of a faulty request, and sends nothing: %j", async (lines, fault) => {
  const { url, requests } = await endpoint(() => "{}");
  await expect(compare([url, url], { "a.jsonl": lines })).rejects.toThrow(fault);
  expect(requests).toEqual([]);
});

test("names an endpoint that is down, without its password", async () => {
  const [up, down] = [await endpoint(() => '{"data":{}}'), await endpoint(() => "")];
  down.server.close();
  const urls: [string, string] = [up.url, down.url.replace("//", "//ann:secret@")];
  await expect(compare(urls, { "a.graphql": "query A { a } query B { a }" })).rejects.toThrow(
    `Cannot ask ${down.url}. connect ECONNREFUSED`,
  );
});
