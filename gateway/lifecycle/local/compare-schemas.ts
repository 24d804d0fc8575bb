import {
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isInterfaceType,
  isObjectType,
  isUnionType,
  type OperationTypeNode,
} from "graphql";
import type { CompositeType, FieldSource, Supergraph } from "../../supergraph/supergraph.js";

export interface SchemaDifference {
  /** What the gateway may ask the subgraph for, and it does not have. */
  readonly lacking: string[];
  /** The subgraph's fields that the supergraph does not have at all. */
  readonly unused: string[];
}

type Fields = Readonly<Record<string, GraphQLField<unknown, unknown>>>;

const FEDERATION_FIELDS = new Set(["_entities", "_service"]);

/** Compares a subgraph's running schema with what the supergraph says of that subgraph. */
export function compareSchemas(
  supergraph: Supergraph,
  name: string,
  schema: GraphQLSchema,
): SchemaDifference {
  const difference: SchemaDifference = { lacking: [], unused: [] };
  const subgraph = supergraph.subgraphs.find((each) => each.name === name);
  if (!subgraph) return difference;
  const union = schema.getType("_Entity");
  const entities = new Set<unknown>(isUnionType(union) ? union.getTypes() : []);

  for (const type of supergraph.types.values()) {
    if (type.kind !== "object" && !type.interfaceObjectIn.has(subgraph)) continue;
    const own = ownType(type, schema);
    const fields = fieldsOf(own);
    for (const { name: field, definition, sources } of type.fields.values()) {
      const source = sources.find((each) => each.subgraph === subgraph && each.owner === type);
      if (!source || field.startsWith("__") || FEDERATION_FIELDS.has(field)) continue;
      const fault = faultOf(fields[field], definition, source, schema);
      if (fault !== undefined) difference.lacking.push(`${type.name}.${field}${fault}`);
    }
    const isEntity = type.keys.some(
      (key) => key.subgraph === subgraph && key.owner === type && key.resolvable,
    );
    if (isEntity && own && !entities.has(own)) difference.lacking.push(`a key for ${type.name}`);
    for (const field of Object.keys(fields)) {
      if (type.fields.has(field) || FEDERATION_FIELDS.has(field)) continue;
      difference.unused.push(`${type.name}.${field}`);
    }
  }
  return difference;
}

/** A subgraph may have its own names for the root types. */
function ownType(
  { name, rootOf }: CompositeType,
  schema: GraphQLSchema,
): GraphQLNamedType | null | undefined {
  return rootOf ? schema.getRootType(rootOf as OperationTypeNode) : schema.getType(name);
}

function fieldsOf(type: GraphQLNamedType | null | undefined): Fields {
  return isObjectType(type) || isInterfaceType(type) ? type.getFields() : Object.create(null);
}

/** What follows the field's name in a message, if it is not as expected. */
function faultOf(
  own: Fields[string] | undefined,
  expected: Fields[string],
  { typeText, target, external }: FieldSource,
  schema: GraphQLSchema,
): string | undefined {
  if (external) return undefined;
  if (!own) return "";
  const argument = expected.args.find(({ name }) => !own.args.some((each) => each.name === name));
  if (argument) return `(${argument.name}:)`;
  // Whether it may be null is the executor's to check, on each value.
  const shape = (text: string): string => text.replaceAll("!", "");
  const ownName = target && ownType(target, schema)?.name;
  const wanted = ownName ? typeText.replace(/\w+/, ownName) : typeText;
  return shape(String(own.type)) === shape(wanted) ? undefined : ` of type ${typeText}`;
}
