// What `usage.record` costs: two gateways that differ only in that, on the workload `small`.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "./folders.js";
import { GatewayProcess } from "./measure/gateway-process.js";
import { Subgraphs } from "./measure/subgraphs.js";
import { ratesOf, type Turns } from "./measure/take-turns.js";
import { writeSupergraph } from "./measure/write-supergraph.js";
import { formatNumber, markdownTable } from "./report/format.js";
import { judgedTable } from "./report/judged-table.js";
import { SHOP, shopFile } from "./workloads/shop.js";

/** As Markdown. */
export async function measureUsage(turns: Turns): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), "sennit-bench-"));
  const subgraphs = new Subgraphs(SHOP);
  const gateways: GatewayProcess<unknown>[] = [];
  try {
    await subgraphs.listen();
    const supergraph = writeSupergraph(subgraphs, folder);
    for (const record of [false, true]) {
      const config = join(folder, `${record}.yaml`);
      await writeFile(config, JSON.stringify({ admin: { port: 0 }, usage: { record } }));
      const command = ({ port }: { port: number }): string[] => [
        ...[process.execPath, join(ROOT, "dist/cli/main.js"), "gateway", "--port", `${port}`],
        ...["--supergraph", supergraph, "--config", config],
      ];
      gateways.push(
        await GatewayProcess.start({ command }, { folder, guarded: false }, turns.core),
      );
    }
    const request = { query: shopFile("small.query") };
    const [off = 0, on = 0] = await ratesOf(gateways, request, turns, folder);
    const head = ["Operations per CPU second", "Not recording", "Recording"];
    return [
      "### Recording usage",
      markdownTable(head, [["`small`", formatNumber(off), formatNumber(on)]]),
      judgedTable([["`small`, percent more CPU time", 100 * (off / on - 1), "at most", 5]]),
    ].join("\n\n");
  } finally {
    await Promise.all(gateways.map((gateway) => gateway.stop()));
    subgraphs.close();
    await rm(folder, { recursive: true, force: true });
  }
}
