import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Turns } from "../measure/take-turns.js";
import { formatNumber, markdownTable } from "../report/format.js";
import { judgedTable } from "../report/judged-table.js";
import { timeGeneration } from "./generation.js";
import { measureOverHttp } from "./over-http.js";

/** Measures the subgraph kit of the built package, and returns its figures as Markdown. */
export async function measureKit(turns: Turns): Promise<string> {
  const { apollo, kit, kitLarge } = await measureEntities();
  const seconds = await timeGeneration(1000);
  const rate = (cpuMs: number): string => formatNumber(1000 / cpuMs);
  return [
    "### The subgraph kit",
    markdownTable(
      ["`_entities` with 1,000 representations", "Operations per CPU second"],
      [
        ["The kit", rate(kit)],
        ["`@apollo/subgraph` with DataLoader", rate(apollo)],
      ],
    ),
    judgedTable([
      ["The kit, times `@apollo/subgraph`", apollo / kit, "at least", 2.5],
      ["10,000 representations, CPU time over 1,000's", kitLarge / kit, "at most", 12],
      ["CPU seconds to generate a 1,000-type schema", seconds, "under", 5],
    ]),
    await measureOverHttp(turns),
  ].join("\n\n");
}

async function measureEntities(): Promise<Record<"apollo" | "kit" | "kitLarge", number>> {
  const script = fileURLToPath(new URL("measure.ts", import.meta.url));
  const args = ["--import", import.meta.resolve("tsx"), script];
  // Outside production mode graphql-js makes slow checks, which would flatter the kit.
  const env = { ...process.env, NODE_ENV: "production" };
  return JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
}
