import { assertValidSchema, GraphQLScalarType, GraphQLSchema } from "graphql";
import type { LocalSchema } from "../../gateway/config/local-schema.js";
import { type ServeOptions, startGiven } from "../../subgraph-kit/runtime/serve/serve-subgraph.js";
import {
  type SubgraphInProcess,
  startInProcess,
} from "../../subgraph-kit/runtime/serve/start-in-process.js";
import type { FolderHost } from "./run-opened.js";

/** Runs an executable schema in this process, as `serveSubgraph` would on a port. */
export function openSchema(local: LocalSchema, host: FolderHost): Promise<SubgraphInProcess> {
  const { context = (request) => request, logger = host.logger } = local;
  const options = { ...local, schema: withAny(local.schema), context, logger } as ServeOptions;
  return startGiven(options, (startup) => startInProcess(startup, host));
}

/** A subgraph with no entities may know nothing of federation, but the kit's executor needs `_Any`. */
function withAny(schema: GraphQLSchema): GraphQLSchema {
  assertValidSchema(schema);
  if (schema.getType("_Any")) return schema;
  const config = schema.toConfig();
  const types = [...config.types, new GraphQLScalarType({ name: "_Any" })];
  return new GraphQLSchema({ ...config, types });
}
