import { sourceFileOf } from "../../../common/import-module.js";
import { createLogger, type Logger } from "../../../common/logger.js";
import { InputError, type Place } from "../../../common/problem.js";
import type { Address } from "../../../server/http/listener.js";
import {
  type LoadedSubgraphConfig,
  loadSubgraphConfig,
} from "../../config/load-subgraph-config.js";
import { loadUserModule, type UserModule } from "../../config/load-user-module.js";
import { type OpenSubgraph, openSubgraph } from "../../config/open-subgraph.js";
import { type BuiltSubgraph, type Implementation, implement } from "../build-subgraph.js";
import { checkFunctions } from "../check-functions.js";
import { misnamedExport } from "../misnamed-exports.js";
import { resolversOf } from "../resolvers-of.js";
import type { Start } from "./create-service.js";
import { checkLifecycle, type Lifecycle } from "./lifecycle.js";
import type { AnyContextFactory } from "./request-context.js";
import type { ServerConfig } from "./server-config.js";
import { type RunningSubgraph, startServer } from "./start-server.js";

/** The exports of the `resolvers` module. */
interface ResolversExports extends Implementation<unknown> {
  readonly context?: AnyContextFactory;
  readonly pubsub?: unknown;
}

export type ServedSubgraph = RunningSubgraph & { readonly logger: Logger };

/** Serves the subgraph that a folder's `subgraph.yaml` describes. Faults are an `InputError`. */
export async function serveFolder(
  folder: string,
  address: Address = {},
  adjust?: (server: ServerConfig) => ServerConfig,
): Promise<ServedSubgraph> {
  const config = await loadSubgraphConfig(folder);
  if (adjust) config.value.server = adjust(config.value.server);
  const logger = createLogger(config.value.server.log.level);
  return serveOpened(await openSubgraph(config, "serve", logger), address, logger);
}

/** All that `sennit serve` and a built server share. */
export function serveOpened(
  opened: OpenSubgraph,
  { host, port }: Address,
  logger: Logger,
): Promise<ServedSubgraph> {
  return startOpened(opened, logger, async ({ config, ...startup }) => {
    const address = { host: host ?? config.host, port: port ?? config.port };
    return { ...(await startServer({ ...startup, config: { ...config, ...address } })), logger };
  });
}

/** Loads the subgraph's code and starts it. A failed start closes the subgraph. */
export async function startOpened<Running>(
  opened: OpenSubgraph,
  logger: Logger,
  start: Start<Running>,
): Promise<Running> {
  try {
    const config = opened.config.value.server;
    const lifecycle = await loadLifecycle(opened.config);
    const module = await loadResolvers(opened);
    const built = build(opened, module);
    const names = Object.keys(module?.exports ?? {});
    for (const warning of names.flatMap((name) => misnamedExport(name, names) ?? [])) {
      logger.warn(warning);
    }
    const { sql } = opened.config.value.sources;
    if (sql && !sql.hooks && names.includes("tables")) {
      logger.warn(
        'The export "tables" is not used, so its row filters do not apply. Name its module in "sources.sql.hooks".',
      );
    }
    const { context, hooks = {}, pubsub }: ResolversExports = module?.exports ?? {};
    const { plugins, close: closePlugins } = opened;
    const parts = { config, logger, context, hooks, pubsub, lifecycle, plugins, closePlugins };
    const placeOf = (...keys: string[]): Place => opened.config.placeOf(["server", ...keys]);
    return await start({ ...built, ...parts, placeOf, resolvePath: opened.config.resolvePath });
  } catch (error) {
    await opened.close();
    throw error;
  }
}

async function loadLifecycle(config: LoadedSubgraphConfig): Promise<Lifecycle | undefined> {
  const { lifecycle } = config.value;
  if (lifecycle === undefined) return undefined;
  const { file, exports } = await loadUserModule(config, lifecycle, ["lifecycle"]);
  return checkLifecycle(exports, { file });
}

/** Whether there is a `resolvers` module. Plugins may bring the resolvers in its place. */
export function hasResolversModule({ config, plugins }: OpenSubgraph): boolean {
  const { resolvers } = config.value;
  if (sourceFileOf(config.resolvePath(resolvers))) return true;
  if (resolvers === "resolvers.ts" && plugins.some((plugin) => plugin.resolvers)) return false;
  throw new InputError({
    message: `There is no "${resolvers}". Write it, or run "sennit generate" for stubs.`,
    place: config.placeOf(["resolvers"]),
  });
}

async function loadResolvers(opened: OpenSubgraph): Promise<UserModule | undefined> {
  if (!hasResolversModule(opened)) return undefined;
  const module = await loadUserModule(opened.config, opened.config.value.resolvers, ["resolvers"]);
  const resolvers = resolversOf(module.exports);
  if (resolvers) return { ...module, exports: { ...module.exports, resolvers } };
  const message = 'It must have an export called "resolvers".';
  throw new InputError({ message, place: { file: module.file } });
}

function build({ subgraph, plugins }: OpenSubgraph, module: UserModule | undefined): BuiltSubgraph {
  const { resolvers, directives, loaders, hooks, context }: ResolversExports =
    module?.exports ?? {};
  try {
    checkFunctions({ context });
    return implement(subgraph, { resolvers, directives, loaders, hooks, plugins });
  } catch (error) {
    if (!(error instanceof InputError) || !module) throw error;
    const place = { file: module.file };
    throw new InputError(
      error.problems.map((problem) => ({ ...problem, place: problem.place ?? place })),
    );
  }
}
