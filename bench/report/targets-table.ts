import { GATEWAYS } from "../gateways.js";
import { figure, type Measure, type Result } from "../measure/result.js";
import type { Planning } from "../measure/time-planning.js";
import { CRITICAL_PATH_MS } from "../workloads/workloads.js";
import { formatNumber } from "./format.js";
import { judgedTable, type Target } from "./judged-table.js";

export function targetsTable(results: readonly Result[], planning: Planning | undefined): string {
  const first =
    planning &&
    `The first operation of a new process on \`big\` plans in ${formatNumber(planning.firstMs)} ms.`;
  return ["### Targets", judgedTable(targets(results, planning)), first ?? ""].join("\n\n");
}

const TIMES_GRAFBASE = { nested: 2.5, small: 2, wide: 2, mixed: 2, cold: 1.25, bulk: 2, routes: 2 };
const TIMES_NODE_GATEWAYS = { nested: 6, small: 6, wide: 6, mixed: 6, cold: 2 };

function targets(results: readonly Result[], planning: Planning | undefined): Target[] {
  const of = (id: string, workload: string, measure: Measure = "perCpuSecond"): number =>
    figure(
      results.find((result) => result.gateway.id === id && result.workload === workload),
      measure,
    );
  const times = (name: string, ids: string[], bounds: Record<string, number>): Target[] =>
    Object.entries(bounds).map(([workload, bound]) => [
      `\`${workload}\`, times ${name}`,
      of("sennit", workload) / Math.max(...ids.map((id) => of(id, workload))),
      "at least",
      bound,
    ]);
  const nodePeers = GATEWAYS.filter((gateway) => gateway.isNodePeer).map(({ id }) => id);
  const peaks = results
    .filter(({ gateway, workload }) => gateway.id === "sennit" && workload !== "bulk")
    .map((result) => figure(result, "peakMegabytes"));
  const peak = peaks.length > 0 ? Math.max(...peaks) : Number.NaN;
  const slow = of("sennit", "slow", "p50Ms") / CRITICAL_PATH_MS;
  const start = of("sennit", "nested", "startMs") / of("grafbase", "nested", "startMs");
  const tenfold = of("sennit", "wide") / of("sennit", "wide10k");
  const planningMs = planning?.medianMs ?? Number.NaN;

  return [
    ...times("Grafbase", ["grafbase"], TIMES_GRAFBASE),
    ...times("the best Node gateway", nodePeers, TIMES_NODE_GATEWAYS),
    ...times("Hive Gateway with JWT", ["hive"], { guarded: 6 }),
    ["`nested`, subgraph requests", of("sennit", "nested", "subgraphRequests"), "at most", 7],
    [`\`slow\`, p50 over the critical path of ${CRITICAL_PATH_MS} ms`, slow, "at most", 1.1],
    ["`wide10k`, CPU time over `wide`'s", tenfold, "at most", 12],
    ["`big`, milliseconds to plan over 10 subgraphs", planningMs, "under", 20],
    ["Start-up, times Grafbase's", start, "at most", 3],
    ["Peak memory in MB, but for `bulk`", peak, "at most", 140],
    ["Peak memory in MB on `bulk`", of("sennit", "bulk", "peakMegabytes"), "at most", 200],
  ];
}
