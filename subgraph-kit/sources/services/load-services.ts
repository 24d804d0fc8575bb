import type { Source } from "graphql";
import type { LoadedSubgraphConfig } from "../../config/load-subgraph-config.js";
import type { Plugin } from "../../generator/plugin.js";
import { graphqlService } from "../graphql/graphql-service.js";
import { stitchingService } from "../stitching/stitching-service.js";
import { Address } from "./address.js";
import { Connection } from "./connection.js";
import type { Service, ServiceEntry } from "./service.js";
import type { ExposureConfig, ServiceConfig } from "./service-config.js";
import { type ServiceLoader, servicesPlugin } from "./services-plugin.js";

/** The plugin for `sources.graphql`, `sources.openapi` and `sources.stitching`. */
export function loadServices(subgraph: LoadedSubgraphConfig, ownSchema: readonly Source[]): Plugin {
  const { value, placeOf, resolvePath } = subgraph;
  const entriesOf = <Config extends ExposureConfig>(
    kind: string,
    blocks: Readonly<Record<string, Config>> = {},
  ): ServiceEntry<Config>[] =>
    Object.entries(blocks).map(([name, config]) => ({
      name,
      config,
      resolvePath,
      placeOf: (...path) => placeOf(["sources", kind, name, ...path]),
    }));
  const { graphql, openapi, stitching } = value.sources;
  const ownSdl = ownSchema.map(({ body }) => body).join("\n");
  return servicesPlugin([
    ...entriesOf("graphql", graphql).map((entry) => overHttp(entry, graphqlService)),
    ...entriesOf("openapi", openapi).map((entry) =>
      overHttp(entry, async (...args) =>
        (await import("../openapi/openapi-service.js")).openapiService(...args, ownSdl),
      ),
    ),
    ...entriesOf("stitching", stitching).map(
      (entry): ServiceLoader => ({
        entry,
        load: (command) => stitchingService(entry, subgraph, command),
      }),
    ),
  ]);
}

function overHttp<Config extends ServiceConfig>(
  entry: ServiceEntry<Config>,
  load: (entry: ServiceEntry<Config>, connect: () => Connection) => Promise<Service>,
): ServiceLoader {
  let connection: Connection | undefined;
  const connect = (): Connection => {
    connection ??= new Connection(entry.name, Address.of(entry), entry.config);
    return connection;
  };
  return {
    entry,
    load(command) {
      // A wrong URL is better heard now than in the first request.
      if (command === "serve") connect();
      return load(entry, connect);
    },
    close: () => connection?.close(),
  };
}
