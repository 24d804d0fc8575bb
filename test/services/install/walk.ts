import { cpSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { blocksOf } from "../../docs/pages.js";
import { readFromRoot } from "../../support/checkout.js";
import { startSennit } from "../../support/cli.js";
import { clientOf } from "../../support/client.js";
import { folderWith } from "../../support/folder.js";
import { runOnPostgres, startPostgres } from "../../support/postgres.js";
import { freePort } from "../../support/redis.js";
import { ENV, shell, write } from "./workplace.js";

// Every command and file comes from the page, so the walk can take no step that the manual lacks.
const PAGE = "docs/production.md";
const [init, setUrl, addLifecycle, develop, runTests, check, build, start, ...untried] = blocksOf(
  PAGE,
  "sh",
);
const [table] = blocksOf(PAGE, "sql");
const [query] = blocksOf(PAGE, "graphql");
const answer = JSON.parse(blocksOf(PAGE, "json")[0]!);
const files = [...readFromRoot(PAGE).matchAll(/^`(\S+)`\n\n```ts\n(.*?)^```/gms)];

/** The first step, with the command from `bin`. */
export function scaffold(cwd: string, bin: string) {
  return shell(cwd, init!, { PATH: bin + delimiter + ENV.PATH });
}

/** The other steps. Only the ports and the database's URL differ from the page's. */
export async function walkToProduction(cwd: string) {
  expect(untried).toEqual([]);
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const env = { [/^export (\w+)=/.exec(setUrl!)![1]!]: await postgres.createDatabase() };
  await runOnPostgres(env.DATABASE_URL!, table!);
  write(cwd, Object.fromEntries(files.map(([, name, code]) => [name, code])));
  await shell(cwd, addLifecycle!);

  expect(develop).toBe("npm start\n");
  await useDev(cwd, env);
  expect(await shell(cwd, runTests!, env)).toMatch(/pass 2\n. fail 0/);
  // From here on, nothing needs the database until it runs.
  expect(await shell(cwd, check!)).toContain("Passed: 1 safe change.");
  await shell(cwd, build!);

  const [products, reviews, gateway] = start!.trim().split("\n");
  const first = await runBuilt(cwd, products!, env);
  const second = await runBuilt(cwd, reviews!, {});
  const urls = { PRODUCTS_ROUTING_URL: first.url, REVIEWS_ROUTING_URL: second.url };
  expect(await clientOf((await runBuilt(cwd, gateway!, urls)).url).query(query!)).toEqual(answer);

  const ready = async () => (await fetch(new URL("/ready", first.url))).status;
  expect(await ready()).toBe(200);
  await postgres.stop();
  await vi.waitFor(async () => expect(await ready()).toBe(503));
  first.child.kill("SIGTERM");
  expect(await first.exited).toMatchObject({ status: 0 });
}

async function useDev(cwd: string, variables: Record<string, string>) {
  const { scripts } = JSON.parse(readFileSync(join(cwd, "package.json"), "utf8"));
  const [command, ...args] = scripts.start.split(" ");
  const url = async () => `http://127.0.0.1:${await freePort()}/graphql`;
  const graph = await url();
  const ports = {
    PORT: new URL(graph).port,
    PRODUCTS_ROUTING_URL: await url(),
    REVIEWS_ROUTING_URL: await url(),
  };
  const main = join(cwd, "node_modules/.bin", command);
  const dev = startSennit(args, { cwd, main, env: { ...variables, ...ports } });
  await vi.waitFor(
    async () => expect(await clientOf(graph).query(query!), dev.output.stderr).toEqual(answer),
    {
      timeout: 90_000,
      interval: 250,
    },
  );
  dev.child.kill("SIGTERM");
  await dev.exited;
}

/** Runs a copy of the folder, from which no node_modules can be reached. */
async function runBuilt(cwd: string, command: string, variables: Record<string, string>) {
  const [, folder] = /^node (\S+)\/server\.mjs$/.exec(command)!;
  const copy = folderWith();
  cpSync(join(cwd, folder!), copy, { recursive: true });
  const server = startSennit([], {
    cwd: copy,
    main: "server.mjs",
    env: { ...variables, PORT: "0" },
  });
  return { ...server, url: (await server.printed(/"url":"([^"]+)"/))[1]! };
}
