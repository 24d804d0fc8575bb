import { formatProblem, type Problem } from "../../common/problem.js";
import type { PluginHost } from "../schema/plugin.js";

/** A process that watches opens a subgraph again on every save. */
const printed = new Set<string>();

/** To a server's log, or else once to standard error. */
export function warn(
  problems: readonly Problem[],
  { command, logger }: Pick<PluginHost, "command" | "logger">,
): void {
  for (const warning of problems.map(formatProblem)) {
    if (command === "serve") logger.warn(warning);
    else if (!printed.has(warning)) console.error(warning);
    printed.add(warning);
  }
}
