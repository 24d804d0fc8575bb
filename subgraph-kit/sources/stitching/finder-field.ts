/**
 * Finds entities in a stitched schema.
 *
 * In: keys. Out: objects with the selected fields of every subschema.
 * Stitching completes an object that one subschema gave by asking the others. So each key is given
 * to it as an object from a made-up subschema that has the key's fields and no others. It then asks
 * just the subschemas that the selection needs, each once for all keys if its merge config batches.
 */
import type { MergedTypeInfo } from "@graphql-tools/delegate";
import {
  type GraphQLField,
  type GraphQLFieldResolver,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  isNonNullType,
} from "graphql";
import { contractError } from "../../runtime/errors.js";
import { keyInput, keyObjectMaker, keySchema, selectedFields } from "./key-types.js";
import type { Delegate } from "./load-stitched.js";
import type { MergeKey } from "./merge-keys.js";
import type { MergeWatcher } from "./merge-watcher.js";

export interface Finding {
  readonly type: GraphQLObjectType;
  readonly merged: MergedTypeInfo;
  readonly key: MergeKey;
  readonly delegate: Delegate;
  readonly watcher: MergeWatcher;
}

/** The field `name(keys: [Key!]!): [Type]`, for the stitched schema's Query. */
export function finderField(name: string, finding: Finding): GraphQLField<unknown, unknown> {
  const { type, key } = finding;
  const input = new GraphQLNonNull(keyInput(name, type, key.fields));
  const args = { keys: { type: new GraphQLNonNull(new GraphQLList(input)) } };
  const field = { type: new GraphQLList(type), args, resolve: resolverFor(finding) };
  const holder = new GraphQLObjectType({ name: "Query", fields: { [name]: field } });
  return holder.getFields()[name] as GraphQLField<unknown, unknown>;
}

function resolverFor(finding: Finding): GraphQLFieldResolver<unknown, object> {
  const { type, merged, key, delegate, watcher } = finding;
  const source = new delegate.Subschema({ schema: keySchema(type, key.fields) });
  merged.typeMaps.set(source, source.schema.getTypeMap());
  merged.targetSubschemas.set(source, [...merged.resolvers.keys()]);

  return (_root, { keys }, context, info) => {
    const selected = selectedFields(type, info.fieldNodes, info);
    const lacking = selected
      .filter(({ field }) => key.unreachable.has(field.name))
      .map(({ alias, field }) => [alias, unreachableError(type, field.name, key)]);
    const required = selected.filter(({ field }) => isNonNullType(field.type));
    const objectFor = keyObjectMaker(type, key.fields, info.fieldNodes, info);
    return keys.map(async (values: Record<string, unknown>) => {
      const object = { ...Object.fromEntries(lacking), ...objectFor(values) };
      const answers = watcher.watch(object);
      const entity = await delegate.resolveExternalValue(object, [], source, context, info, type);
      const isWhole = answers.isFound && required.every(({ alias }) => object[alias] !== null);
      return answers.isMissed && !isWhole ? null : entity;
    });
  };
}

function unreachableError(type: GraphQLObjectType, field: string, key: MergeKey): Error {
  const fields = [...key.fields.keys()].join(" ");
  return contractError(`No merge config leads from the key "${fields}" to "${type}.${field}".`);
}
