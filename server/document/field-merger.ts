import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLNamedType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNamedType,
  isInterfaceType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from "graphql";
import { argumentsText } from "./arguments-text.js";
import { invalid } from "./invalid.js";
import type { WorkBudget } from "./work-budget.js";

/** A selection set and the type that it selects from. */
interface Scope {
  readonly set: SelectionSetNode;
  readonly type: GraphQLNamedType | undefined;
}

interface Field {
  readonly node: FieldNode;
  readonly parent: GraphQLNamedType | undefined;
}

/** The fields under one response name. */
type Group = [Field, ...Field[]];

/** Fields that can meet on one object must be the same call. Others need only the same shape. */
type Demand = "same call" | "same shape";

/**
 * The specification's rule that fields with one response name can be merged. graphql-js compares
 * every pair. But "same shape" and "same call" are equivalences, so it is enough to compare each
 * field with the first of its group, and then to check the group's selections as one. The document
 * must have passed all other rules.
 */
export class FieldMerger {
  private readonly checked = new Set<string | SelectionSetNode>();
  private readonly setIds = new Map<SelectionSetNode, number>();
  private readonly argumentIds = new Map<FieldNode | string, number>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>,
    private readonly budget: WorkBudget,
  ) {}

  /** Throws a `Refusal` for the first conflict. */
  check(scopes: readonly Scope[], demand: Demand = "same call"): void {
    if (scopes.length === 0 || !this.isNew(scopes, demand)) return;
    const groups = new Map<string, Group>();
    const spread = new Set<string>();
    for (const { set, type } of scopes) this.collect(set, type, groups, spread);
    for (const group of groups.values()) this.checkGroup(group, demand);
  }

  private checkGroup(group: Group, demand: Demand): void {
    if (group.length === 1) {
      if (group[0].node.selectionSet) this.check(this.scopesOf(group));
      return;
    }
    const meetings = demand === "same call" ? this.byObjectType(group) : [];
    for (const meeting of meetings) this.checkSameCall(meeting);
    this.checkSameShape(group);
    for (const meeting of meetings) this.check(this.scopesOf(meeting), "same call");
    if (meetings.length !== 1) this.check(this.scopesOf(group), "same shape");
  }

  private collect(
    { selections }: SelectionSetNode,
    parent: GraphQLNamedType | undefined,
    groups: Map<string, Group>,
    spread: Set<string>,
  ): void {
    this.budget.spend(2 * selections.length);
    for (const node of selections) {
      if (node.kind === Kind.FIELD) {
        const name = (node.alias ?? node.name).value;
        const group = groups.get(name);
        if (group) group.push({ node, parent });
        else groups.set(name, [{ node, parent }]);
        continue;
      }
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        if (spread.has(node.name.value)) continue;
        spread.add(node.name.value);
      }
      const fragment =
        node.kind === Kind.FRAGMENT_SPREAD ? this.fragments.get(node.name.value) : node;
      const condition = fragment?.typeCondition?.name.value;
      const type = condition === undefined ? parent : this.schema.getType(condition);
      if (fragment) this.collect(fragment.selectionSet, type, groups, spread);
    }
  }

  /** Splits a group into those that can meet. A field of an abstract type can meet any other. */
  private byObjectType(group: Group): Field[][] {
    const abstract: Field[] = [];
    const byType = new Map<GraphQLNamedType, Field[]>();
    for (const field of group) {
      if (!isObjectType(field.parent)) abstract.push(field);
      else if (byType.has(field.parent)) byType.get(field.parent)?.push(field);
      else byType.set(field.parent, [field]);
    }
    if (byType.size <= 1) return [group];
    this.budget.spend(2 * byType.size * abstract.length);
    return [...byType.values()].map((fields) => fields.concat(abstract));
  }

  private checkSameCall(fields: readonly Field[]): void {
    const first = fields[0]?.node;
    if (!first) return;
    for (const { node } of fields) {
      if (node.name.value !== first.name.value) {
        conflict(
          first,
          node,
          `"${first.name.value}" and "${node.name.value}" are different fields`,
        );
      }
      if (this.argumentsId(node) !== this.argumentsId(first)) {
        conflict(first, node, "they have differing arguments");
      }
    }
  }

  private checkSameShape(group: Group): void {
    let first: { node: FieldNode; type: GraphQLOutputType } | undefined;
    for (const field of group) {
      const type = typeOf(field);
      if (!type) continue;
      first ??= { node: field.node, type };
      if (haveSameShape(first.type, type)) continue;
      conflict(
        first.node,
        field.node,
        `they return conflicting types "${first.type}" and "${type}"`,
      );
    }
  }

  private scopesOf(fields: readonly Field[]): Scope[] {
    const scopes: Scope[] = [];
    for (const field of fields) {
      const set = field.node.selectionSet;
      if (set) scopes.push({ set, type: getNamedType(typeOf(field)) });
    }
    return scopes;
  }

  private isNew(scopes: readonly Scope[], demand: Demand): boolean {
    this.budget.spend(2 * scopes.length);
    const only = scopes.length === 1 && demand === "same call" ? scopes[0]?.set : undefined;
    const key =
      only ?? `${demand} ${scopes.map(({ set }) => idOf(this.setIds, set)).sort((a, b) => a - b)}`;
    return this.checked.size < this.checked.add(key).size;
  }

  /** Equal for equal arguments, so that long ones are read once however often they are compared. */
  private argumentsId(node: FieldNode): number {
    if (!node.arguments?.length) return -1;
    const id = this.argumentIds.get(node) ?? idOf(this.argumentIds, argumentsText(node.arguments));
    this.argumentIds.set(node, id);
    return id;
  }
}

function idOf<Key>(ids: Map<Key, number>, key: Key): number {
  const id = ids.get(key) ?? ids.size;
  ids.set(key, id);
  return id;
}

/** Like graphql-js, this gives meta fields such as `__typename` no type to conflict with. */
function typeOf({ node, parent }: Field): GraphQLOutputType | undefined {
  const hasFields = isObjectType(parent) || isInterfaceType(parent);
  return hasFields ? parent.getFields()[node.name.value]?.type : undefined;
}

function haveSameShape(a: GraphQLOutputType, b: GraphQLOutputType): boolean {
  if (a === b) return true;
  if (isNonNullType(a) || isNonNullType(b)) {
    return isNonNullType(a) && isNonNullType(b) && haveSameShape(a.ofType, b.ofType);
  }
  if (isListType(a) || isListType(b)) {
    return isListType(a) && isListType(b) && haveSameShape(a.ofType, b.ofType);
  }
  return !isLeafType(a) && !isLeafType(b);
}

function conflict(first: FieldNode, second: FieldNode, reason: string): never {
  throw invalid(
    `Fields "${(first.alias ?? first.name).value}" conflict because ${reason}. ` +
      "Use different aliases on the fields to fetch both if this was intentional.",
    [first, second],
  );
}
