import { InputError } from "../../../common/problem.js";
import { loadSubgraph } from "../../../subgraph-kit/schema/load-subgraph.js";
import { documentOf } from "../../../subgraph-kit/schema/parse-sources.js";
import {
  type ExposedService,
  exposeService,
} from "../../../subgraph-kit/sources/services/schema/exposed-service.js";
import type { OutputField } from "../../../subgraph-kit/sources/services/schema/exposure.js";
import { serviceSdl } from "../../../subgraph-kit/sources/services/schema/service-sdl.js";
import { graphqlServiceSchema } from "../../../subgraph-kit/sources/services/service-config.js";
import type { FoundService } from "./find-service.js";
import { guessFinders } from "./guess-finders.js";

/** The settings that a service starts with, tried out in memory, and what its user should know. */
export function settingsFor(
  name: string,
  found: FoundService,
): { settings: object; notes: string[] } {
  const { schema } = found;
  if (schema.getQueryType()?.getFields()._service) {
    throw new InputError({
      message:
        'This is a subgraph already. Add it to supergraph.yaml, with "subgraph_url" or "file".',
    });
  }
  const expose = (settings: object): ExposedService => {
    const config = graphqlServiceSchema.parse({ url: "", ...settings });
    const entry = { name, config, placeOf: () => ({ file: "--from" }), resolvePath: String };
    return exposeService(entry, found, documentOf([]));
  };

  const renamed = renamedRoots(found);
  const { types } = expose(renamed).exposure;
  const finders = guessFinders([...(types.get("Query")?.fields.values() ?? [])] as OutputField[]);
  const entities = Object.keys(finders);
  const settings = { ...(entities.length > 0 && { finders }), ...renamed };
  loadSubgraph({ typeDefs: serviceSdl([expose(settings)], []) });

  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const kept = new Set([...types.values()].flatMap(({ fields }) => [...fields.values()]));
  // A document that has no GET gets a made-up Query field.
  const madeUp = found.kind === "openapi" && schema.getQueryType()?.getFields().dummy;
  const leftOut = roots.flatMap((root) =>
    Object.values(root?.getFields() ?? {}).flatMap((field) =>
      kept.has(field) || field === madeUp ? [] : `${root}.${field.name}`,
    ),
  );
  const notes = [
    entities.length > 0
      ? `Check the finders in subgraph.yaml, which are guessed from names: ${entities.join(", ")}.`
      : 'No field looks like a finder. To join types with other subgraphs, add "finders" to subgraph.yaml.',
    ...(JSON.stringify(finders).includes("[$")
      ? ['If a finder\'s list comes in pages, set "max_batch_size" to no more than a page.']
      : []),
    ...(leftOut.length > 0 ? [`Left out, as it cannot be forwarded: ${leftOut.join(", ")}.`] : []),
    ...(types.has("Mutation")
      ? ['Its mutations are served too. To read only, add "hide: [Mutation]".']
      : []),
    ...(types.has("Subscription")
      ? ['Its subscriptions are served too. To leave them out, add "Subscription" to "hide".']
      : []),
    ...(found.wideIntegers
      ? ['"wide_integers" is on, because the document has plain integers of more than 32 bits.']
      : []),
  ];
  return { settings: { ...settings, ...(found.wideIntegers && { wide_integers: true }) }, notes };
}

/** Federation reserves these names for root types. */
function renamedRoots({ schema }: FoundService): object {
  const roots: unknown[] = [
    schema.getQueryType(),
    schema.getMutationType(),
    schema.getSubscriptionType(),
  ];
  const taken = ["Query", "Mutation", "Subscription"].filter(
    (name) => schema.getType(name) && !roots.includes(schema.getType(name)),
  );
  if (taken.length === 0) return {};
  return { rename: Object.fromEntries(taken.map((name) => [name, `${name}Item`])) };
}
