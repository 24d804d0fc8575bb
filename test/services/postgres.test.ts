import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { pullSubgraph } from "../../subgraph-kit/sources/sql/pull/pull-subgraph.js";
import type { Engine } from "../sql/engine.js";
import { project, served } from "../sql/project.js";
import { sqlSuite } from "../sql/suite/sql-suite.js";
import { POSTGRES_PASSWORD, runOnPostgres, startPostgres } from "../support/postgres.js";

let server: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  server = await startPostgres();
});
afterAll(() => server?.stop());

const postgres: Engine = {
  name: "PostgreSQL",
  create: () => server.createDatabase(),
  run: runOnPostgres,
  spy: () => vi.spyOn(pg.Client.prototype, "query"),
};

sqlSuite(postgres);

const THING = `type Thing @table(schema: "Stock", operations: [LIST, CREATE]) @key(fields: "code") {
  code: String! @column(type: "varchar(3)") }`;

test("a value that is too long is refused, and as a key is not cut to fit", async () => {
  const seed = `insert into "Stock".things values ('abc')`;
  const { entities, error } = await served(postgres, THING, seed);
  const keys = [{ code: "abcd" }, { code: "abc" }];
  expect(await entities("Thing", "code", keys)).toEqual([null, { code: "abc" }]);
  expect(await error('mutation { createThing(input: { code: "wxyz" }) { code } }')).toBe(
    "BAD_USER_INPUT: A value is too long, out of range or of the wrong form.",
  );
});

test("lost connections are replaced, even in the middle of a mutation", async () => {
  const cut = () =>
    run(`select pg_terminate_backend(pid, 5000) from pg_stat_activity
      where application_name = 'sennit' and datname = current_database()`);
  const code = { tables: { Thing: { afterCreate: cut } } };
  const { data, error, run } = await served(postgres, THING, "", { code });
  expect(await error('mutation { createThing(input: { code: "a" }) { code } }')).toMatch(
    /^INTERNAL/,
  );
  expect(await data("{ things { code } }")).toEqual({ things: [] });
  expect(await cut()).toHaveLength(1);
  expect(await data("{ things { code } }")).toEqual({ things: [] });
});

test("of applies that start together, one does the work", async () => {
  const { apply } = await project(postgres, THING);
  const plans = await Promise.all([apply(), apply(), apply()]);
  expect(plans.map(({ statements }) => statements.length).sort()).toEqual([0, 0, 2]);
});

test("an enum type gets the values that it lacks", async () => {
  const schema = `enum Mood { CALM ODD @stored(as: "it's odd") }
    type Day @table(operations: [LIST, CREATE]) @key(fields: "mood") { mood: Mood! }`;
  const { run, apply, serve } = await project(postgres, schema);
  await run("create type mood as enum ('CALM'); create table days (mood mood primary key)");
  await apply();
  const { data, entities } = await serve();
  await data("mutation { createDay(input: { mood: ODD }) { mood } }");
  expect(await run("select * from days")).toEqual([{ mood: "it's odd" }]);
  expect(await entities("Day", "mood", [{ mood: "ODD" }])).toEqual([{ mood: "ODD" }]);
});

test("a password reaches no file and no message", async () => {
  const { url, apply } = await project(postgres, THING);
  await apply();
  const pulled = await pullSubgraph(url, ".");
  expect(pulled.url).toBe("${env.DATABASE_URL:-}");
  expect(JSON.stringify(pulled)).not.toContain(POSTGRES_PASSWORD);

  const settings = { url: url.replace(POSTGRES_PASSWORD, "wrong-secret") };
  const { message } = await (await project(postgres, THING, { settings })).serve().catch((e) => e);
  expect(message).toMatch(
    /subgraph.yaml:4:10: Cannot connect to PostgreSQL: password authentication failed/,
  );
  expect(message).not.toContain("wrong-secret");
});

test("/ready follows the database", async () => {
  const { url, apply, folder } = await project(postgres, THING);
  await apply();
  const subgraph = await serveFolder(folder, { port: 0 });
  onTestFinished(subgraph.close);
  const ready = async () => (await fetch(new URL("/ready", subgraph.url))).status;
  const name = new URL(url).pathname.slice(1);
  const admin = (statement: string) => runOnPostgres(new URL("/postgres", url).href, statement);

  expect(await ready()).toBe(200);
  await admin(`alter database ${name} allow_connections false`);
  await admin(
    `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = '${name}'`,
  );
  expect(await ready()).toBe(503);
  await admin(`alter database ${name} allow_connections true`);
  expect(await ready()).toBe(200);
});
