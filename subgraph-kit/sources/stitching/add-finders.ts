import type { StitchingInfo } from "@graphql-tools/delegate";
import { type GraphQLObjectType, GraphQLSchema, isObjectType } from "graphql";
import type { ServiceSchema } from "../services/service.js";
import { finderField } from "./finder-field.js";
import type { Delegate } from "./load-stitched.js";
import { mergeKeys } from "./merge-keys.js";
import { MergeWatcher } from "./merge-watcher.js";

const FINDER = "_sennitFinder";
const NO_KEY =
  "the selection sets of its merge config are missing, or have a list, a fragment, an alias or arguments";

/** Gives a stitched schema a hidden root field for each key of its merge config. */
export function addFinders(
  stitched: GraphQLSchema,
  delegate: Delegate,
): ServiceSchema & { watcher: MergeWatcher } {
  const query = stitched.getQueryType() as GraphQLObjectType;
  const roots: unknown[] = [query, stitched.getMutationType(), stitched.getSubscriptionType()];
  const mergedTypes = Object.values(
    (stitched.extensions.stitchingInfo as StitchingInfo).mergedTypes,
  );
  const watcher = new MergeWatcher(mergedTypes);
  const keyless = new Map<string, string>();
  const finders = mergedTypes
    .flatMap((merged) => {
      const type = stitched.getType(merged.typeName);
      if (!isObjectType(type) || roots.includes(type)) return [];
      const keys = mergeKeys(type, merged);
      if (keys.length === 0 && merged.resolvers.size > 0) keyless.set(type.name, NO_KEY);
      return keys.map((key) => ({ type, merged, key, delegate, watcher }));
    })
    .map((finding, index) => ({
      field: finderField(FINDER + index, finding),
      isKeyCostly: !finding.key.isInEverySubschema,
    }));

  // In place, since a copy of Query would mean a copy of every type that leads back to it.
  for (const { field } of finders) query.getFields()[field.name] = field;
  const schema = new GraphQLSchema(stitched.toConfig());
  return { schema, finders, keyless, unsupported: [`Query.${FINDER}*`], watcher };
}
