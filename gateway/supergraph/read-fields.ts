import { type GraphQLCompositeType, GraphQLUnionType, getNamedType } from "graphql";
import { lendInterfaceObjectFields } from "./interface-objects.js";
import type { Join, JoinSpec } from "./join-spec.js";
import { isKeyField } from "./key-field.js";
import type { Reading } from "./read-types.js";
import type { CompositeType, FieldSource, Subgraph, TypeField } from "./supergraph.js";
import { ValueShapes } from "./value-shape.js";

type Types = ReadonlyMap<string, CompositeType>;

const NO_CONTEXT_ARGUMENTS: FieldSource["contextArguments"] = [];

/** Gives each type its fields, and each field the subgraphs that declare it. */
export function readFields(types: Types, { join, apiSchema }: Reading): void {
  const shapes = new ValueShapes(apiSchema);
  for (const type of types.values()) {
    if (type.definition instanceof GraphQLUnionType) continue;
    for (const definition of Object.values(type.definition.getFields())) {
      const field: TypeField = {
        name: definition.name,
        definition,
        shape: shapes.of(definition.type),
        target: types.get(getNamedType(definition.type).name),
        sources: [],
      };
      const uses = join.on(definition, "field");
      field.sources = [...declarations(type, field, uses, join)].map(([subgraph, use]) =>
        readSource({ type, field, subgraph, use, uses }, types, join),
      );
      type.fields.set(field.name, field);
    }
  }
  lendInterfaceObjectFields([...types.values()], join);
}

function declarations(
  type: CompositeType,
  field: TypeField,
  uses: readonly Join<"field">[],
  join: JoinSpec,
): Map<Subgraph, Join<"field"> | undefined> {
  const found = new Map<Subgraph, Join<"field"> | undefined>();
  for (const use of uses) if (use.graph) found.set(join.subgraphOf(use), use);

  if (!join.has("owner")) {
    // A bare `@join__field` marks a field that only an interface object gives.
    if (uses.length === 0) for (const subgraph of type.subgraphs) found.set(subgraph, undefined);
    return found;
  }
  // Join v0.1: an unmarked field is its owner's, and a subgraph has the fields of its own keys.
  const [owner] = join.on(type.definition, "owner");
  if (found.size === 0) {
    for (const subgraph of owner ? [join.subgraphOf(owner)] : type.subgraphs) {
      found.set(subgraph, uses[0]);
    }
  }
  for (const subgraph of type.subgraphs) {
    if (!found.has(subgraph) && isKeyField(type, field.name, subgraph))
      found.set(subgraph, undefined);
  }
  return found;
}

function typesThatSet(context: string, types: Types): GraphQLCompositeType[] {
  return [...types.values()]
    .filter(({ contexts }) => contexts.includes(context))
    .map(({ definition }) => definition);
}

interface Declaration {
  readonly type: CompositeType;
  readonly field: TypeField;
  readonly subgraph: Subgraph;
  readonly use: Join<"field"> | undefined;
  /** Those of all subgraphs. */
  readonly uses: readonly Join<"field">[];
}

function readSource(
  { type, field, subgraph, use, uses }: Declaration,
  types: Types,
  join: JoinSpec,
): FieldSource {
  // The Guild's composer puts a root field's label only on the subgraph that overrides it.
  const label =
    use?.overrideLabel ?? uses.find(({ override }) => override === subgraph.name)?.overrideLabel;
  // A subgraph that lost a key field to `@override` still has to name its own entities by it.
  const lost = use?.usedOverridden === true && label === undefined;
  return {
    subgraph,
    owner: type,
    typeText: use?.type ?? field.shape.text,
    target: use?.type ? types.get(use.type.replace(/\W/g, "")) : field.target,
    external: use?.external === true || (lost && !isKeyField(type, field.name, subgraph)),
    requires: use?.requires ? join.fieldSet(use.requires, use.node, [type.definition]) : undefined,
    provides: use?.provides
      ? join.fieldSet(use.provides, use.node, field.target ? [field.target.definition] : [])
      : undefined,
    contextArguments:
      use?.contextArguments?.map(({ name, type: typeText, context, selection }) => ({
        name,
        typeText,
        context,
        selection: join.fieldSet(selection, use.node, typesThatSet(context, types)),
      })) ?? NO_CONTEXT_ARGUMENTS,
    label:
      label && (use?.override || !isKeyField(type, field.name, subgraph))
        ? { name: label, on: use?.override !== undefined }
        : undefined,
  };
}
