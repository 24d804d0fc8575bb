// Loads a real gateway while its subgraphs are killed and its supergraph reloads, and checks every
// answer. Hostile clients try to fill its memory, or with --calm, it is watched for leaks.
// Usage: npm run soak -- [--seconds 300] [--clients 16] [--calm]
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { Client, tally } from "./client.js";
import {
  CONTAINER_MB,
  GatewayProcess,
  HostileProcess,
  type Memory,
  SubgraphProcess,
} from "./processes.js";
import { SUBGRAPHS } from "./schemas.js";

const MB = 1024 ** 2;
const ALLOWED_GROWTH = 8 * MB;
/** A shorter run is mostly warm-up, so it says nothing about memory. */
const SECONDS_FOR_MEMORY = 60;

const { values } = parseArgs({
  options: {
    seconds: { type: "string", default: "300" },
    clients: { type: "string", default: "16" },
    calm: { type: "boolean", default: false },
  },
});
const [seconds, clients] = [Number(values.seconds), Number(values.clients)];
if (!(seconds >= 10 && seconds <= 86_400 && clients >= 1 && clients <= 1000)) {
  console.error("Use --seconds from 10 to 86400, and --clients from 1 to 1000.");
  process.exit(2);
}

const subgraphs = {
  items: new SubgraphProcess("items"),
  bulk: new SubgraphProcess("bulk"),
  prices: new SubgraphProcess("prices"),
  stock: new SubgraphProcess("stock"),
};
const all = Object.values(subgraphs);
await Promise.all(all.map((subgraph) => subgraph.start()));
const supergraph = composeSubgraphs(
  all.map(({ name, port }) => ({
    name,
    sdl: SUBGRAPHS[name].sdl,
    url: `http://127.0.0.1:${port}`,
  })),
);

const folder = mkdtempSync(join(tmpdir(), "sennit-soak-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const publish = (name: string, text: string) => {
  writeFileSync(join(folder, "draft"), text);
  renameSync(join(folder, "draft"), join(folder, name));
  return join(folder, name);
};
const gateway = new GatewayProcess(
  publish("supergraph.graphql", supergraph),
  publish(
    "gateway.yaml",
    JSON.stringify({
      port: 0,
      // The second rule makes the gateway keep init payloads.
      headers: { request: [{ forward: "x-client" }, { set: "x-app", init_payload: "a" }] },
    }),
  ),
  values.calm,
);
const url = await gateway.url;
const hostile = values.calm ? undefined : new HostileProcess(url);

const end = performance.now() + seconds * 1000;
const isOver = () => performance.now() > end || tally.faults.length >= 20;
const samples: Memory[] = [];
let kills = 0;

async function every(milliseconds: number, action: (round: number) => unknown) {
  for (let round = 1; !isOver(); round++) {
    await sleep(milliseconds);
    if (!isOver()) await action(round);
  }
}

await Promise.all([
  ...Array.from({ length: clients }, (_, index) =>
    new Client(`c${index}`, url, subgraphs).run(isOver),
  ),
  every(4000, async (round) => {
    const subgraph = all[round % all.length]!;
    await subgraph.kill();
    kills++;
    await subgraph.start();
  }),
  // Every other reload is by signal, and every fifth supergraph is broken.
  every(1500, (round) => {
    const next = round % 5 === 0 ? "type {" : supergraph.replace("edition:", `edition${round}:`);
    publish("supergraph.graphql", next);
    if (round % 2 === 0) gateway.child.kill("SIGHUP");
  }),
  every(2000, async () => samples.push(await gateway.memory())),
]);
const attacks = await hostile?.stop();
const { peak } = await gateway.memory();
const status = await gateway.stop();
await Promise.all(all.map((subgraph) => subgraph.kill()));

/** The least in a quarter of the run, which leaves out what requests in flight hold. */
const floorOf = (quarter: number, kind: keyof Memory = "live") =>
  Math.min(
    ...samples
      .filter((_, index) => Math.floor((index * 4) / samples.length) === quarter)
      .map((sample) => sample[kind]),
  );
const megabytes = (bytes: number) => (bytes / MB).toFixed(1);
const byQuarter = (kind: keyof Memory) =>
  [0, 1, 2, 3].map((quarter) => megabytes(floorOf(quarter, kind))).join(", ");
const isLongEnough = seconds >= SECONDS_FOR_MEMORY;

console.log(`Answers: ${tally.whole} whole, ${tally.partial} with a subgraph down.
Subscription events: ${tally.events}. Clients that left early: ${tally.left}.
Subgraphs killed: ${kills}. Reloads: ${gateway.reloads} served, ${gateway.refusedReloads} refused.
Peak resident memory: ${megabytes(peak)} MB.`);
if (attacks) {
  const rounds = Object.values(attacks.runs).reduce((sum, count) => sum + count);
  console.log(`Hostile rounds: ${rounds}. Refusals for memory that were read: ${attacks.refused}.`);
} else {
  console.log(
    `Live memory by quarter: ${byQuarter("live")} MB, of which buffers: ${byQuarter("buffers")} MB.`,
  );
}
if (!isLongEnough) {
  console.log(
    `Growth and the hostile mix are judged only in runs of ${SECONDS_FOR_MEMORY} s or more.`,
  );
}
const untried = Object.keys(attacks?.runs ?? {}).filter((kind) => attacks?.runs[kind] === 0);

const faults = [
  ...tally.faults,
  ...gateway.complaints,
  status !== 0 && `The gateway exited with ${status}.`,
  !(tally.whole && tally.partial && tally.events && gateway.reloads) &&
    "There was no outage, reload, event or answer.",
  peak > CONTAINER_MB * MB && `The gateway passed ${CONTAINER_MB} MB.`,
  attacks?.refused === 0 && "The budget was never full.",
  isLongEnough && untried.length > 0 && `These never ran: ${untried.join(", ")}.`,
  isLongEnough && values.calm && floorOf(3) - floorOf(1) > ALLOWED_GROWTH && "Memory grew.",
].filter(Boolean);
console.log(faults.length > 0 ? `Failed:\n${faults.join("\n")}` : "Passed.");
process.exitCode = faults.length > 0 ? 1 : 0;
