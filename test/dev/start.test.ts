import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { compose } from "../../composition/index.js";
import { describePlan } from "../../gateway/planner/describe-plan.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { DEFAULT_LIMITS } from "../../server/limits.js";
import { ask, eventually } from "./dev-project.js";

it("npm start runs the shop, and prints a query that crosses its four subgraphs", async () => {
  const names = ["accounts", "inventory", "products", "reviews"];
  const freePorts = Object.fromEntries(names.map((name) => [`${name.toUpperCase()}_PORT`, "0"]));
  // The set-up, which `npm test` has done too, would rebuild dist/ under the other tests.
  const npm = spawn("npm", ["start", "--ignore-scripts", "--", "--port", "0"], {
    env: { ...process.env, ...freePorts },
    detached: true,
  });
  const closed = once(npm, "close");
  onTestFinished(async () => {
    // As Ctrl-C does.
    process.kill(-npm.pid!, "SIGINT");
    await closed;
  });
  let output = "";
  for (const stream of [npm.stdout, npm.stderr]) stream.on("data", (text) => (output += text));

  await eventually(() => expect(output).toMatch(/curl .*'\n/));
  const [, url, body] = /curl (\S+) .* -d '(.*)'/.exec(output)!;
  const { query } = JSON.parse(body!);
  const { data, errors } = await ask(url!, query);
  expect(errors).toBeUndefined();
  expect(JSON.stringify(data)).not.toContain("null");

  const plan = describePlan(planOf((await compose()).sdl, query));
  expect([...new Set(plan.fetches.map(({ subgraph }) => subgraph))].sort()).toEqual(names);
  // The example's generated files are committed as they are generated.
  expect(output).not.toContain("Wrote");
});

function planOf(sdl: string, query: string) {
  const engine = new Engine(loadSupergraph(sdl), { limits: DEFAULT_LIMITS, introspection: true });
  return engine.plan(engine.read(query, undefined), { variables: {} });
}
