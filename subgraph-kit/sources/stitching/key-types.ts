import {
  type FieldNode,
  type GraphQLField,
  GraphQLInputObjectType,
  type GraphQLLeafType,
  GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLSchema,
  getNamedType,
} from "graphql";
import { collectSubfields } from "graphql/execution/collectFields.js";
import { remember } from "../../../common/remember.js";
import type { KeyFields } from "./merge-keys.js";

type Values = Record<string, unknown>;

interface Selected {
  readonly alias: string;
  readonly field: GraphQLField<unknown, unknown>;
  readonly nodes: readonly FieldNode[];
}

/** The input type that holds a key. */
export function keyInput(
  name: string,
  type: GraphQLObjectType,
  key: KeyFields,
): GraphQLInputObjectType {
  const fields = [...key].map(([field, inside]) => [
    field,
    {
      type: inside
        ? keyInput(`${name}_${field}`, typeOf(type, field), inside)
        : typeOf(type, field),
    },
  ]);
  return new GraphQLInputObjectType({ name, fields: Object.fromEntries(fields) });
}

/** A schema in which the type has the key's fields and no others. */
export function keySchema(type: GraphQLObjectType, key: KeyFields): GraphQLSchema {
  // A key may run through its own type, as in `{ parent { id } name }`.
  const types = new Map<GraphQLObjectType, GraphQLObjectType>();
  const cut = (whole: GraphQLObjectType, kept: KeyFields): GraphQLObjectType => {
    const fields = (): unknown[][] =>
      [...kept].map(([field, inside]) => [
        field,
        { type: inside ? cut(typeOf(whole, field), inside) : typeOf(whole, field) },
      ]);
    const config = { name: whole.name, fields: () => Object.fromEntries(fields()) };
    return remember(types, whole, () => new GraphQLObjectType(config));
  };
  return new GraphQLSchema({ types: [cut(type, key)], assumeValid: true });
}

/** Gives a function from a key's input to the object that a subschema would send for `nodes`. */
export function keyObjectMaker(
  type: GraphQLObjectType,
  key: KeyFields,
  nodes: readonly FieldNode[],
  info: GraphQLResolveInfo,
): (values: Values) => Values {
  const selected = selectedFields(type, nodes, info);
  const properties = [...key].flatMap(([name, inside]) => {
    const uses = selected.filter(({ field }) => field.name === name);
    return [{ alias: name, nodes: [] }, ...uses].map(({ alias, nodes: inner }) => ({
      name,
      alias,
      convert: inside
        ? keyObjectMaker(typeOf(type, name), inside, inner, info)
        : (value: unknown) => typeOf<GraphQLLeafType>(type, name).serialize(value),
    }));
  });
  return (values) => {
    const object: Values = { __typename: type.name };
    for (const { name, alias, convert } of properties) {
      object[alias] = values[name] == null ? null : convert(values[name] as Values);
    }
    return object;
  };
}

export function selectedFields(
  type: GraphQLObjectType,
  parents: readonly FieldNode[],
  { schema, fragments, variableValues }: GraphQLResolveInfo,
): Selected[] {
  const selected = collectSubfields(schema, fragments, variableValues, type, parents);
  return [...selected].flatMap(([alias, nodes]) => {
    const field = type.getFields()[nodes[0]?.name.value ?? ""];
    return field ? { alias, field, nodes } : [];
  });
}

/** An object type where a key goes on inside the field, and otherwise a leaf. */
function typeOf<Type = GraphQLObjectType>(type: GraphQLObjectType, field: string): Type {
  return getNamedType(type.getFields()[field]?.type) as Type;
}
