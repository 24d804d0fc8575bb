import { type GraphQLSchema, isEnumType, isIntrospectionType } from "graphql";
import { totalsByCoordinate } from "../../common/usage/client-totals.js";
import type { UsageFile } from "../../common/usage/usage-file.js";
import { timeCovered, timeInWords } from "../../common/usage/usage-in-words.js";
import type { AdminRoute } from "../../server/admin/admin-routes.js";
import type { Pipeline } from "../request/pipeline.js";
import { jsonRoute } from "./json-route.js";
import type { FieldUsage, UsageModel } from "./usage-api.js";

const MOST_CLIENTS = 20;
const MOST_OPERATIONS = 10;

/** Gives the page the use of each field that is served now. */
export function usageRoute(read: () => Promise<UsageFile>, pipeline: () => Pipeline): AdminRoute {
  return jsonRoute("usage", async (): Promise<UsageModel> => {
    const file = await read();
    const totals = totalsByCoordinate(file);
    const operations = operationsByCoordinate(file);
    const fields = [...membersOf(pipeline().graph.supergraph.apiSchema)].map(
      ([coordinate, deprecation]): FieldUsage => {
        const clients = totals.get(coordinate) ?? [];
        return {
          coordinate,
          deprecation,
          count: sumOf(clients),
          clientCount: clients.length,
          clients: clients.slice(0, MOST_CLIENTS),
          operations: operations.get(coordinate) ?? [],
        };
      },
    );
    return { covered: timeInWords(timeCovered(file.covered)), fields };
  });
}

/** Every field, and the arguments and enum values that are deprecated, each with the reason. */
function* membersOf(schema: GraphQLSchema): Generator<[string, string | undefined]> {
  for (const type of Object.values(schema.getTypeMap())) {
    if (isIntrospectionType(type)) continue;
    for (const { name, deprecationReason } of isEnumType(type) ? type.getValues() : []) {
      if (typeof deprecationReason === "string") yield [`${type.name}.${name}`, deprecationReason];
    }
    for (const field of "getFields" in type ? Object.values(type.getFields()) : []) {
      const coordinate = `${type.name}.${field.name}`;
      yield [coordinate, field.deprecationReason ?? undefined];
      for (const { name, deprecationReason } of "args" in field ? field.args : []) {
        if (typeof deprecationReason === "string")
          yield [`${coordinate}(${name}:)`, deprecationReason];
      }
    }
  }
}

/** For each coordinate, the operations that use it most. */
function operationsByCoordinate({ operations }: UsageFile): Map<string, FieldUsage["operations"]> {
  const counted = operations.map((each) => ({ ...each, count: sumOf(each.counts) }));
  const found = new Map<string, FieldUsage["operations"]>();
  for (const { id, name, count, coordinates } of counted.sort((a, b) => b.count - a.count)) {
    for (const coordinate of coordinates) {
      const listed = found.get(coordinate) ?? [];
      if (listed.length < MOST_OPERATIONS) found.set(coordinate, [...listed, { id, name, count }]);
    }
  }
  return found;
}

function sumOf(counts: readonly { count: number }[]): number {
  return counts.reduce((sum, { count }) => sum + count, 0);
}
