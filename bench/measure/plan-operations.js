// Prints how many milliseconds the built engine takes to read and plan each operation given.
import { readFileSync } from "node:fs";
import { Engine } from "../../dist/gateway/request/engine.js";
import { loadSupergraph } from "../../dist/gateway/supergraph/load-supergraph.js";
import { DEFAULT_LIMITS } from "../../dist/server/limits.js";

const [file, ...queries] = process.argv.slice(2);
const supergraph = loadSupergraph(readFileSync(file, "utf8"));
const engine = new Engine(supergraph, { limits: DEFAULT_LIMITS, introspection: true });
const times = queries.map((query) => {
  const start = performance.now();
  engine.plan(engine.read(query, undefined), { variables: {} });
  return performance.now() - start;
});
console.log(JSON.stringify(times));
