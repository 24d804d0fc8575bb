import { EventEmitter, once } from "node:events";
import { existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { kitFolders } from "../cli/kit-folders.js";
import { checkMockedNames } from "../cli/local/check-mocked-names.js";
import { mockSchema } from "../cli/local/mock-schema.js";
import { openLocalSubgraph } from "../cli/local/open-local-subgraph.js";
import { createLogger } from "../common/logger.js";
import { composeSources } from "../composition/compose-sources.js";
import { type Config, loadSupergraphConfig, readSubgraphs } from "../composition/read-subgraphs.js";
import type { SubgraphSource } from "../composition/subgraph-source.js";
import type { GatewayConfig, GatewayConfigInput } from "../gateway/config/gateway-config.js";
import type { OpenLocalSubgraph } from "../gateway/lifecycle/local/local-subgraph.js";
import { startGateway } from "../gateway/lifecycle/start-gateway.js";
import type { Mocks } from "../subgraph-kit/mock/mocks.js";
import { ask, listen, requestOf } from "./ask.js";
import type { Fetch } from "./fetch.js";
import { FetchRecorder } from "./fetch-recorder.js";
import { pathOf } from "./path-of.js";
import type { TestClient } from "./test-client.js";

export interface TestGraphOptions {
  /** By subgraph. One that is named here is mocked, even if its code is at hand. */
  readonly mocks?: Readonly<Record<string, Mocks>>;
  /** In place of the `gateway.yaml` beside `supergraph.yaml`: a path, or the content as an object. */
  readonly config?: string | GatewayConfigInput;
}

/** A result's `fetches` are not enumerable, so it still equals a plain `{ data }`. */
export interface TestGraph extends TestClient<{ readonly fetches: readonly Fetch[] }> {}

export async function startTestGraph(
  location: string | URL,
  { mocks = {}, config }: TestGraphOptions,
): Promise<TestGraph> {
  const path = pathOf(location);
  const file = /\.ya?ml$/.test(path) ? path : join(path, "supergraph.yaml");
  const graph = await loadSupergraphConfig(relative(".", file), { allowUnset: true });
  // No URL is called, so none has to be known.
  for (const subgraph of Object.values(graph.value.subgraphs)) subgraph.routing_url = "";
  checkMockedNames(graph, Object.keys(mocks));
  const { sources, faults } = await readSubgraphs(graph);
  const { sdl } = composeSources(sources, { faults, place: graph.placeOf(["subgraphs"]) });

  const besideGraph = relative(".", graph.resolvePath("gateway.yaml"));
  const recorder = new FetchRecorder();
  const subscriptions = new EventEmitter();
  const gateway = await startGateway({
    supergraph: sdl,
    config: config ?? (existsSync(besideGraph) ? besideGraph : undefined),
    logger: createLogger("warn"),
    adjustConfig: async (written) => ({
      ...withoutSurroundings(written),
      subgraphs: await allLocal(written, graph, sources, mocks),
    }),
    openLocal: announcing(() => subscriptions.emit("accepted")),
    lastPolicy: recorder,
  });
  const server = await gateway.serveInProcess();

  let turn: Promise<unknown> = Promise.resolve();
  return {
    async query(operation, options) {
      const request = requestOf(operation, options);
      const fetches = recorder.follow(request);
      const result = Object.assign(await ask(server, request), { fetches });
      return Object.defineProperty(result, "fetches", { enumerable: false });
    },
    subscribe(operation, options) {
      const request = requestOf(operation, options);
      // One at a time, so that the next subscription that a subgraph accepts is this one.
      const opened = turn.then(() =>
        listen(server, request, () => once(subscriptions, "accepted")),
      );
      turn = opened;
      return opened;
    },
    close: () => gateway.close(),
  };
}

/** A test opens no port, shares no state, reports to nobody and waits for no load balancer. */
function withoutSurroundings(config: GatewayConfig): GatewayConfig {
  const off = { metrics: false, console: false, tracing: false } as const;
  const shutdown = { ...config.shutdown, delay: 0 };
  const subgraph_defaults = { ...config.subgraph_defaults, tls: undefined };
  const unset = { admin: undefined, redis: undefined, tls: undefined, usage: undefined };
  const supergraph = { ...config.supergraph, backup: undefined };
  const documents = config.persisted_documents;
  const persisted_documents = documents && { ...documents, apollo: false, hive: undefined };
  return {
    ...config,
    ...off,
    ...unset,
    shutdown,
    subgraph_defaults,
    supergraph,
    persisted_documents,
  };
}

async function allLocal(
  { subgraphs }: GatewayConfig,
  graph: Config,
  sources: readonly SubgraphSource[],
  mocks: NonNullable<TestGraphOptions["mocks"]>,
): Promise<GatewayConfig["subgraphs"]> {
  const folders = kitFolders(graph);
  const all = { ...subgraphs };
  for (const source of sources) {
    const { name } = source;
    const folder = folders.get(name);
    const real = !Object.hasOwn(mocks, name) && (all[name]?.local || (folder && resolve(folder)));
    const local = real || {
      schema: await mockSchema(graph, source, mocks[name]),
      mask_errors: false,
    };
    all[name] = { ...all[name], local };
  }
  return all;
}

/** Opens subgraphs that say when they have accepted a subscription. */
function announcing(onAccepted: () => void): OpenLocalSubgraph {
  return async (local, host) => {
    const subgraph = await openLocalSubgraph(local, { ...host, admin: { add() {} } });
    const { server } = subgraph;
    const open = server.open.bind(server);
    server.open = (receiver) => {
      const { onStream } = receiver;
      if (!onStream) return open(receiver);
      return open({
        onResponse: (response) => receiver.onResponse(response),
        onStream(buffer) {
          onAccepted();
          return onStream(buffer);
        },
      });
    };
    return subgraph;
  };
}
