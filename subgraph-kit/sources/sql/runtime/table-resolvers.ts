import type { GraphQLResolveInfo } from "graphql";
import { matchingItself } from "../../../runtime/entities/find.js";
import type { Args, FieldResolver } from "../../../runtime/field-resolver.js";
import { leafPaths } from "../../../schema/field-set.js";
import type { Subgraph } from "../../../schema/subgraph.js";
import { rootOf } from "../api/print-api.js";
import { type Model, type OperationKind, sameMembers, type Table } from "../model/model.js";
import { isTextKind, type TextKind, textScalar } from "../values/text-scalars.js";
import type { Call } from "./hooks.js";
import { find, follow, get, list } from "./reads.js";
import type { Store } from "./store.js";
import { type Change, write } from "./writes.js";

type Run = (store: Store, call: Call, table: Table, args: Args) => Promise<unknown>;

const OPERATIONS: Record<OperationKind, Run> = {
  GET: get,
  LIST: list,
  CREATE: (store, call, table, args) => write(store, call, table, "create", changeIn(args)),
  UPDATE: (store, call, table, args) => write(store, call, table, "update", changeIn(args)),
  DELETE: (store, call, table, args) => write(store, call, table, "delete", changeIn(args)),
};

function changeIn(args: Args): Change {
  return { key: args, input: args.input as Args | undefined };
}

/** Finders, root fields, relations and scalars. The generator needs only their names: no store. */
export function tableResolvers(
  { schema, entities }: Subgraph,
  model: Model,
  store: Store | undefined,
): Record<string, object> {
  const resolvers: Record<string, object> = Object.create(null);
  const add = (group: string, member: string, resolver: unknown): void => {
    resolvers[group] = { ...resolvers[group], [member]: resolver };
  };
  const run = <Result>(
    table: Table | undefined,
    [context, info]: [unknown, GraphQLResolveInfo],
    work: (store: Store, call: Call) => Promise<Result>,
  ): Promise<Result> => {
    if (!store) throw new Error("The SQL source is not connected.");
    const start = (): Promise<Result> =>
      work(store, { context, info, db: store.transactions.db() });
    return table ? store.explained(table, start) : start();
  };

  for (const table of model.tables) {
    for (const operation of table.operations) {
      const resolve: FieldResolver = (_root, args, ...request) =>
        run(table, request, (...at) => OPERATIONS[operation.kind](...at, table, args));
      add(schema.getRootType(rootOf(operation))?.name ?? "", operation.name, resolve);
    }
    for (const { fields, resolvable, multiName } of entities.get(table.typeName ?? "")?.keys ??
      []) {
      const leaves = leafPaths(fields)
        .map(String)
        .filter((leaf) => !leaf.endsWith("__typename"));
      const key = table.keys.find(({ paths }) =>
        sameMembers([...new Set(paths.map(String))], leaves),
      );
      if (!key || !resolvable) continue;
      add(
        "Entity",
        multiName,
        matchingItself((keys: unknown[], ...request: [unknown, GraphQLResolveInfo]) =>
          run(table, request, (...at) => find(...at, table, key, keys)),
        ),
      );
    }
  }
  for (const relation of model.relations) {
    const batch = (parents: unknown[], args: Args, ...request: [unknown, GraphQLResolveInfo]) =>
      run(relation.target.table, request, (...at) => follow(...at, relation, args, parents));
    add(relation.parent.typeName, relation.field, { batch });
  }
  for (const name of textScalarsOf(model)) resolvers[name] = textScalar(name);
  return resolvers;
}

export function textScalarsOf({ tables }: Model): TextKind[] {
  const kinds = tables.flatMap(({ columns }) => columns.map(({ type }) => type.kind));
  return [...new Set(kinds)].filter(isTextKind);
}
