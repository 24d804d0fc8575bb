import { InputError } from "../../common/problem.js";
import { remember } from "../../common/remember.js";
import type { AdminRoute } from "../../server/admin/admin-routes.js";
import { GraphQLServer } from "../../server/graphql-server.js";
import { Refusal } from "../../server/refusal.js";
import type { ConsoleConfig } from "../config/console-config.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import { everyWorker } from "../lifecycle/workers/every-worker.js";
import type { PolicyContext } from "../policies/policy-context.js";
import type { ShadowResults } from "../policies/shadows/shadow-results.js";
import type { Graph } from "../request/graph.js";
import type { Pipeline } from "../request/pipeline.js";
import type { GraphModel, Status, Trace, Traffic } from "./api.js";
import { describeGraph } from "./describe-graph.js";
import { Explorer } from "./explorer.js";
import { API, jsonRoute } from "./json-route.js";
import { PAGE_ROUTES } from "./page-routes.js";
import { Recorder } from "./record/recorder.js";
import { SubgraphMeters } from "./record/subgraph-meters.js";
import { subgraphStatus } from "./record/subgraph-status.js";
import { TraceBuffer } from "./record/trace-buffer.js";

/** Adds the console's routes to the admin port, and returns the policies that feed them. */
export function createConsole(
  config: GatewayConfig & { readonly console: ConsoleConfig },
  { admin, logger, placeOf, onClose, buildFaults }: PolicyContext,
  pipeline: () => Pipeline,
  shadows: ShadowResults | undefined,
): Recorder {
  if (!admin) {
    const message = 'The console is served on the admin port. Set "admin.port" too.';
    throw new InputError({ message, place: placeOf(["console"]) });
  }
  const buffer = new TraceBuffer(config.console);
  const meters = new SubgraphMeters();
  const recorder = new Recorder(buffer, meters);

  const path = `${API}run`;
  const explorer = new Explorer(pipeline, recorder);
  const server = new GraphQLServer(explorer, { logger, limits: config.limits, path });
  onClose(() => server.close(0));

  // A browser cannot send a token for a page, so the page has to load before it can ask for one.
  const open = config.admin?.token !== undefined;
  for (const route of PAGE_ROUTES) admin.add({ ...route, open });
  for (const route of [...graphRoutes(pipeline, meters, buildFaults), ...trafficRoutes(buffer)])
    admin.add(route);
  admin.add(jsonRoute("shadows", async () => shadows?.report() ?? { fields: [], shed: 0 }));
  admin.add({ method: "POST", path, handle: server.handler });
  return recorder;
}

function graphRoutes(
  pipeline: () => Pipeline,
  meters: SubgraphMeters,
  buildFaults: PolicyContext["buildFaults"],
): AdminRoute[] {
  const models = new WeakMap<Graph, GraphModel>();
  const model = (): GraphModel => {
    const { graph } = pipeline();
    return remember(models, graph, () => describeGraph(graph));
  };
  const readMeters = everyWorker("console_meters", () => meters.read());
  return [
    jsonRoute("graph", async () => model()),
    jsonRoute("status", async (): Promise<Status> => {
      const readings = await readMeters(null);
      const { version, subgraphs } = model();
      return {
        version,
        subgraphs: subgraphs.map(({ name }) => subgraphStatus(name, readings)),
        buildFaults: buildFaults?.() ?? [],
      };
    }),
  ];
}

function trafficRoutes(buffer: TraceBuffer): AdminRoute[] {
  const list = everyWorker("console_traffic", () => buffer.list());
  const find = everyWorker("console_trace", (id: string) => buffer.find(id));
  return [
    jsonRoute("traffic", async (): Promise<Traffic> => buffer.merge(await list(null))),
    jsonRoute("trace", async (query): Promise<Trace> => {
      const trace = (await find(query.get("id") ?? "")).find(Boolean);
      if (trace) return trace;
      throw Refusal.of("NOT_FOUND", "Newer operations have taken its place in the buffer.", 404);
    }),
  ];
}
