// The example shop as one process and as five, with real resolvers and every process's CPU counted.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Gateway } from "../gateways.js";
import type { GatewayProcess } from "../measure/gateway-process.js";
import { ratesOf, type Turns } from "../measure/take-turns.js";
import { formatNumber, markdownTable } from "../report/format.js";
import { judgedTable, type Target } from "../report/judged-table.js";
import { type RunningStack, STACKS, startStack } from "./stacks.js";

const CASES = [
  { title: "Two subgraphs", query: '{ user(id: "1") { name reviews { body } } }' },
  {
    title: "Four subgraphs",
    query: `{
      topProducts {
        name price shippingEstimate
        variants { size inStock }
        reviews { body author { name } }
      }
    }`,
  },
];

/** Operations per CPU second of each stack that uses one of `gateways`, as Markdown. */
export async function measureLocal(turns: Turns, gateways: readonly Gateway[]): Promise<string> {
  const stacks = STACKS.filter(
    ({ gateway }) => gateway.id === "sennit" || gateways.includes(gateway),
  );
  // Each process has a listener that ends it if this one exits.
  process.setMaxListeners(20);
  const folder = await mkdtemp(join(tmpdir(), "sennit-bench-"));
  const processes: GatewayProcess<unknown>[] = [];
  try {
    const running: RunningStack[] = [];
    for (const stack of stacks) {
      running.push(await startStack(stack, { folder, core: turns.core }, processes));
    }
    const rates: number[][] = [];
    for (const { query } of CASES) rates.push(await ratesOf(running, { query }, turns, folder));

    const head = ["Operations per CPU second, all processes", ...CASES.map(({ title }) => title)];
    const rows = running.map(({ processes }, at) => [
      stacks[at]?.title ?? "",
      ...rates.map((each) => formatNumber(each[at] ?? Number.NaN)),
      formatNumber(processes.reduce((sum, each) => sum + each.residentMegabytes(), 0)),
    ]);
    const targets = CASES.map(({ title }, at): Target => {
      const [local = 0, split = 0] = rates[at] ?? [];
      return [`${title}, local over split`, local / split, "at least", 2];
    });
    const table = markdownTable([...head, "Memory in MB"], rows);
    return ["### One process or many", table, judgedTable(targets)].join("\n\n");
  } finally {
    await Promise.all(processes.map((each) => each.stop()));
    await rm(folder, { recursive: true, force: true });
  }
}
