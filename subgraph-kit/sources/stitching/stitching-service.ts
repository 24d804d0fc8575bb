import {
  createSourceEventStream,
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  type GraphQLError,
  parse,
} from "graphql";
import type { LoadedSubgraphConfig } from "../../config/load-subgraph-config.js";
import { MappedStream } from "../../runtime/serve/mapped-stream.js";
import type { PluginHost } from "../../schema/plugin.js";
import { errorFrom } from "../services/forwarding/read-response.js";
import type {
  Caller,
  Service,
  ServiceEntry,
  ServiceRequest,
  ServiceResponse,
} from "../services/service.js";
import type { StitchingServiceConfig } from "../services/service-config.js";
import { serviceTimeout } from "../services/service-failure.js";
import { addFinders } from "./add-finders.js";
import { forClients } from "./for-clients.js";
import { loadStitched } from "./load-stitched.js";
import { locateErrors } from "./locate-errors.js";

/** A team's stitched gateway, which runs in this process. */
export async function stitchingService(
  entry: ServiceEntry<StitchingServiceConfig>,
  subgraph: LoadedSubgraphConfig,
  command: PluginHost["command"],
): Promise<Service> {
  const stitched = await loadStitched(entry, subgraph, command);
  const { watcher, ...described } = addFinders(stitched.schema, stitched.delegate);
  locateErrors(described.schema);
  const argsFor = ({ query, variables }: ServiceRequest): ExecutionArgs => ({
    schema: described.schema,
    document: parse(query, { noLocation: true }),
    variableValues: variables,
  });
  const run = (args: ExecutionArgs, caller: Caller): Promise<ServiceResponse> =>
    new Promise<ExecutionResult>((resolve, reject) => {
      const late = (): void => reject(serviceTimeout(entry.name, caller));
      const timer = setTimeout(late, entry.config.timeout);
      Promise.resolve(execute({ ...args, contextValue: newContext(caller) }))
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    }).then(({ data, errors = [] }) => ({
      data: data ?? undefined,
      errors: errors.map((error) => forClients(error, entry.name, caller)),
    }));

  return {
    ...described,
    hasSubscriptions: true,
    execute: (request, caller) => run(argsFor(request), caller),
    async subscribe(request, caller) {
      const args = argsFor(request);
      const contextValue = newContext(caller);
      const events = await createSourceEventStream({ ...args, contextValue });
      if (!(Symbol.asyncIterator in events)) {
        throw errorFrom(forClients(events.errors?.[0] as GraphQLError, entry.name, caller));
      }
      return new MappedStream(events, {
        map(rootValue) {
          watcher.renew(contextValue, newContext(caller));
          return run({ ...args, rootValue }, caller);
        },
        onCloseFailure: (err) => caller.logger.warn({ err }, "A subschema's stream did not close."),
      });
    },
  };
}

/**
 * The request's context, as another object. Batch delegation keeps its loaders by that identity, and
 * tells them apart without their variables' values, so no two executions may share one.
 */
function newContext({ context = {} }: Caller): object {
  return new Proxy(context, {});
}
