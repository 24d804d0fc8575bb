import type { Logger } from "../../common/logger.js";
import type { LoadedSubgraphConfig } from "../../subgraph-kit/config/load-subgraph-config.js";
import type { OpenSubgraph } from "../../subgraph-kit/config/open-subgraph.js";
import { startOpened } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import {
  type ProcessHost,
  type SubgraphInProcess,
  startInProcess,
} from "../../subgraph-kit/runtime/serve/start-in-process.js";

export type FolderHost = ProcessHost & { readonly logger: Logger };

/** The host's log, and its level unless the subgraph has chosen another than the default. */
export function loggerFor({ value }: LoadedSubgraphConfig, { logger }: FolderHost): Logger {
  const { level } = value.server.log;
  return level === "info" ? logger : logger.child({}, { level });
}

/** All that a folder and a build of one share. */
export function runOpened(
  opened: OpenSubgraph,
  logger: Logger,
  host: ProcessHost,
): Promise<SubgraphInProcess> {
  return startOpened(opened, logger, (startup) => startInProcess(startup, host));
}
