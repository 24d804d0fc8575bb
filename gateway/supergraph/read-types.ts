import {
  type GraphQLCompositeType,
  GraphQLInterfaceType,
  GraphQLObjectType,
  type GraphQLSchema,
  GraphQLUnionType,
  OperationTypeNode,
} from "graphql";
import { applications } from "./applications.js";
import type { JoinSpec } from "./join-spec.js";
import type { CompositeType, Subgraph } from "./supergraph.js";

export interface Reading {
  readonly schema: GraphQLSchema;
  readonly apiSchema: GraphQLSchema;
  readonly join: JoinSpec;
  readonly contextDirective: string | undefined;
}

const NOWHERE: ReadonlySet<Subgraph> = new Set();

/** The composite types with their keys and members. `readFields` fills in their fields. */
export function readTypes(reading: Reading): Map<string, CompositeType> {
  const types = new Map<string, CompositeType>();
  for (const definition of Object.values(reading.schema.getTypeMap())) {
    const kind = kindOf(definition);
    if (!kind || definition.name.startsWith("__")) continue;
    const type = readType(definition as GraphQLCompositeType, kind, types.size, reading);
    types.set(type.name, type);
  }
  for (const type of types.values()) relate(type, types, reading);
  return types;
}

function kindOf(definition: unknown): CompositeType["kind"] | undefined {
  if (definition instanceof GraphQLObjectType) return "object";
  if (definition instanceof GraphQLInterfaceType) return "interface";
  return definition instanceof GraphQLUnionType ? "union" : undefined;
}

function readType(
  definition: GraphQLCompositeType,
  kind: CompositeType["kind"],
  id: number,
  { schema, apiSchema, join, contextDirective }: Reading,
): CompositeType {
  const { name } = definition;
  const joins = join.on(definition, "type");
  // In join v0.1 only entities say where they are. Any other type may be in any subgraph.
  const subgraphs = joins.length > 0 ? joins.map((use) => join.subgraphOf(use)) : join.subgraphs;
  const opaqueIn = joins.filter((use) => use.isInterfaceObject).map((use) => join.subgraphOf(use));
  const type: CompositeType = {
    id,
    name,
    kind,
    definition,
    accessible: apiSchema.getType(name) !== undefined,
    rootOf: Object.values(OperationTypeNode).find(
      (root) => schema.getRootType(root) === definition,
    ),
    subgraphs: new Set(subgraphs),
    interfaceObjectIn: opaqueIn.length > 0 ? new Set(opaqueIn) : NOWHERE,
    keys: [],
    fields: new Map(),
    possibleTypes: [],
    possibleTypesIn: new Map(),
    conditions: new Set([name]),
    contexts: applications<{ name: string }>(definition, contextDirective).flatMap(
      (use) => use.name ?? [],
    ),
  };
  for (const use of joins) {
    if (use.key === undefined) continue;
    type.keys.push({
      subgraph: join.subgraphOf(use),
      owner: type,
      fields: join.fieldSet(use.key, use.node, [definition]),
      text: use.key,
      resolvable: use.resolvable ?? true,
    });
  }
  return type;
}

function relate(type: CompositeType, types: Map<string, CompositeType>, { join }: Reading): void {
  const { definition } = type;
  const named = (list: readonly { name: string }[]): CompositeType[] =>
    list.flatMap(({ name }) => types.get(name) ?? []);

  if (definition instanceof GraphQLUnionType) {
    const uses = join.on(definition, "unionMember");
    for (const member of named(definition.getTypes())) {
      const where = uses.filter((use) => use.member === member.name);
      addMember(
        type,
        member,
        uses.length > 0 ? where.map((use) => join.subgraphOf(use)) : undefined,
      );
    }
    return;
  }
  if (type.kind === "object") addMember(type, type, undefined);
  const uses = join.on(definition, "implements");
  for (const parent of named(definition.getInterfaces())) {
    const where = uses.filter((use) => use.interface === parent.name);
    type.conditions.add(parent.name);
    if (type.kind !== "object") continue;
    addMember(
      parent,
      type,
      join.has("implements") ? where.map((use) => join.subgraphOf(use)) : undefined,
    );
    type.keys.push(...parent.keys.filter((key) => parent.interfaceObjectIn.has(key.subgraph)));
  }
}

/** Older versions of the spec do not say where: then it is wherever both types are. */
function addMember(
  parent: CompositeType,
  member: CompositeType,
  where: readonly Subgraph[] | undefined,
): void {
  parent.possibleTypes.push(member);
  member.conditions.add(parent.name);
  if (parent !== member) member.contexts.push(...parent.contexts);
  for (const subgraph of where ?? [...member.subgraphs].filter((it) => parent.subgraphs.has(it))) {
    const members = parent.possibleTypesIn.get(subgraph);
    if (members) members.push(member);
    else parent.possibleTypesIn.set(subgraph, [member]);
  }
}
