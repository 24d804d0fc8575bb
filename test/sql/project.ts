import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { migrate } from "../../subgraph-kit/sources/sql/migrate/migrate.js";
import { folderWith } from "../support/folder.js";
import type { Engine } from "./engine.js";

export const LINK = `extend schema @link(
  url: "https://specs.apollo.dev/federation/v2.9"
  import: ["@key", "@external", "@requires", "@inaccessible", "@requiresScopes", "@authenticated"]
)
`;

interface Options {
  /** The exports of the user's module, which has both hooks and resolvers. */
  code?: Partial<
    Record<"tables" | "connected" | "resolvers" | "context" | "directives" | "hooks", any>
  >;
  /** More of `sources.sql`. */
  settings?: object;
}

// The module that the subgraph loads takes its exports from here, so that tests can write closures.
const modules: object[] = [];
Object.assign(globalThis, { sqlTestModules: modules });

/** A subgraph's folder, and an empty database for it. */
export async function project(engine: Engine, schema: string, { code, settings }: Options = {}) {
  const url = await engine.create();
  const index = modules.push({ tables: {}, resolvers: {}, ...code }) - 1;
  const folder = folderWith({
    "subgraph.yaml": stringify({
      resolvers: "code.mjs",
      sources: { sql: { url, hooks: "code.mjs", ...settings } },
      server: { port: 0, log: { level: "silent" } },
    }),
    "schema.graphql": LINK + schema,
    "code.mjs": `export const { tables, connected, resolvers, context, directives, hooks } = sqlTestModules[${index}];`,
  });
  return {
    folder,
    url,
    run: (statements: string) => engine.run(url, statements),
    write: (sdl: string) => writeFileSync(join(folder, "schema.graphql"), sdl),
    plan: () => migrate(folder, { apply: false }),
    apply: () => migrate(folder, { apply: true }),
    serve: () => serve(engine, folder),
  };
}

/** A running subgraph whose tables `db apply` made, with the rows that `seed` inserts. */
export async function served(engine: Engine, schema: string, seed = "", options?: Options) {
  const made = await project(engine, schema, options);
  await made.apply();
  if (seed) await made.run(seed);
  return { ...made, ...(await made.serve()) };
}

async function serve(engine: Engine, folder: string) {
  const server = await serveFolder(folder);
  onTestFinished(() => server.close());
  const text = async (body: string, headers = {}) => {
    const init = { method: "POST", headers: { "content-type": "application/json", ...headers } };
    return (await fetch(server.url, { ...init, body })).text();
  };
  const ask = async (query: string, variables?: object, headers?: object) =>
    JSON.parse(await text(JSON.stringify({ query, variables }), headers));
  /** The data of an operation that must have no errors. */
  const data = async (...request: Parameters<typeof ask>) => {
    const { data, errors } = await ask(...request);
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  };
  return {
    endpoint: server.url,
    text,
    ask,
    data,
    /** The code and the message of an operation's first error. */
    async error(...request: Parameters<typeof ask>) {
      const [error] = (await ask(...request)).errors ?? [];
      return error && `${error.extensions?.code}: ${error.message}`;
    },
    async entities(type: string, selection: string, keys: object[], headers?: object) {
      const query = `query ($keys: [_Any!]!) {
        _entities(representations: $keys) { ... on ${type} { ${selection} } } }`;
      const representations = keys.map((key) => ({ __typename: type, ...key }));
      return (await data(query, { keys: representations }, headers))._entities;
    },
    /** The result of `work`, and the statements that reached the driver during it. */
    async watching<Result>(work: () => Promise<Result>) {
      const spy = engine.spy();
      try {
        const result = await work();
        return { result, statements: spy.mock.calls.map(([statement]) => statement as string) };
      } finally {
        spy.mockRestore();
      }
    },
  };
}

/** SQL for the numbers from 1 to `count`, as `n` in `numbers`. */
export function numbers(count: number) {
  return `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${count})`;
}
