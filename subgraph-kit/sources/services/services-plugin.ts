import { isScalarType } from "graphql";
import type { Problem } from "../../../common/problem.js";
import type { SubgraphConfig } from "../../config/subgraph-config.js";
import { warn } from "../../config/warn.js";
import type { Plugin } from "../../generator/plugin.js";
import type { SubgraphRequest } from "../../runtime/types.js";
import { markOptional } from "../../schema/optional-subscriptions.js";
import type { PluginHost } from "../../schema/plugin.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { Forwarder } from "./forwarding/forwarder.js";
import { Supplies } from "./forwarding/supplies.js";
import { PASSED_THROUGH } from "./forwarding/values.js";
import { checkSharedTypes } from "./schema/check-shared-types.js";
import { chooseSubscriptions } from "./schema/choose-subscriptions.js";
import type { ExposedService } from "./schema/exposed-service.js";
import { Needs } from "./schema/needs.js";
import { serviceSdl } from "./schema/service-sdl.js";
import type { Caller, Service, ServiceEntry } from "./service.js";

/** A service that the config names, and how to load it. */
export interface ServiceLoader {
  readonly entry: ServiceEntry;
  load(command: PluginHost["command"]): Promise<Service>;
  close?(): Promise<void> | undefined;
}

/** One plugin for all of a subgraph's services, since they may share types. */
export function servicesPlugin(loaders: readonly ServiceLoader[]): Plugin {
  const services = new Map<ServiceEntry, Service>();
  const callers = new WeakMap<object, Caller>();
  const needs = new Needs();
  let exposed: ExposedService<Service>[] = [];
  let host: PluginHost;
  let warnings: readonly Problem[] = [];
  let injected = new Set<unknown>();

  const close = async (): Promise<void> => {
    await Promise.all(loaders.map((loader) => loader.close?.()));
  };
  const isFromService = (type: { astNode?: { loc?: { source: unknown } } | null }): boolean =>
    injected.has(type.astNode?.loc?.source);
  const ownScalars = ({ schema }: Subgraph): string[] =>
    Object.values(schema.getTypeMap())
      .filter((type) => isScalarType(type) && isFromService(type))
      .map(({ name }) => name);

  return {
    name: "services",
    async open(given) {
      host = given;
      try {
        for (const { entry, load } of loaders) services.set(entry, await load(host.command));
      } catch (error) {
        await close();
        throw error;
      }
    },
    rewriteSources: (document) => needs.takeFrom(document),
    injectSourcesEarly(document) {
      const chosen = chooseSubscriptions([...services], document);
      ({ exposed, warnings } = chosen);
      checkSharedTypes(exposed);
      const sources = serviceSdl(exposed, document.definitions);
      injected = new Set(sources);
      return [...sources, ...markOptional(chosen.optional)];
    },
    mutateConfig(config, subgraph: Subgraph) {
      warn([...warnings, ...exposed.flatMap(findKeyless)], host);
      describeScalars(config, ownScalars(subgraph));
      const supplies = new Supplies(subgraph, exposed, needs);
      for (const type of supplies.types.filter(isFromService)) {
        for (const field of Object.values(type.getFields())) {
          const isUsers =
            !supplies.supplierOf(type, field.name) && !subgraph.isExternal(type, field);
          if (isUsers && !field.name.startsWith("_")) askForResolver(config, type.name, field.name);
        }
      }
    },
    resolvers(subgraph: Subgraph) {
      const supplies = new Supplies(subgraph, exposed, needs);
      const callerOf = (context: unknown): Caller => callers.get(context as object) as Caller;
      return {
        ...Object.fromEntries(ownScalars(subgraph).map((name) => [name, PASSED_THROUGH])),
        ...new Forwarder(supplies, callerOf).resolvers(),
      };
    },
    onRequest: (request, context) => void callers.set(context, callerFor(request, context)),
    close,
  };
}

function findKeyless({ entry, service, exposure, finders }: ExposedService): Problem[] {
  return [...exposure.types.values()].flatMap((type) => {
    const reason = service.keyless?.get(type.original.name);
    if (!reason || finders.some((finder) => finder.type === type)) return [];
    const message =
      `"${type.original}" of "${entry.name}" gets no @key, because ${reason}. ` +
      'To move its fields to another subgraph, give it one in "finders".';
    return { message, place: entry.placeOf() };
  });
}

function callerFor(request: SubgraphRequest, context: object): Caller {
  return {
    headers: request.headers,
    logger: request.logger,
    context,
    // A request makes its signal only when that is asked for.
    get signal() {
      return request.signal;
    },
  };
}

/** The generator would otherwise type these as the kit's parsers give them. */
function describeScalars({ scalars, models }: SubgraphConfig, names: readonly string[]): void {
  for (const name of names.filter((each) => !models[each]?.type)) {
    if (/^(DateTime|Password)$/.test(name)) scalars[name] ??= "string";
    if (name === "Int64") scalars[name] ??= "unknown";
  }
}

/** No service's object has a property for a field that the user added. */
function askForResolver({ models }: SubgraphConfig, type: string, field: string): void {
  const fields = models[type]?.fields;
  models[type] = {
    ...models[type],
    fields: { ...fields, [field]: { resolver: true, ...fields?.[field] } },
  };
}
