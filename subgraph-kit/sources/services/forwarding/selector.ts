import {
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
  isAbstractType,
  isLeafType,
  isObjectType,
} from "graphql";
import { collectSubfields } from "graphql/execution/collectFields.js";
import { remember } from "../../../../common/remember.js";
import type { FieldSet } from "../../../schema/field-set.js";
import type { Subgraph } from "../../../schema/subgraph.js";
import type { OutputField } from "../schema/exposure.js";
import { type Pick, propertyFor, Selection } from "./selection.js";
import type { Supplier } from "./supplier.js";
import { serviceArguments } from "./values.js";

/** What a selector has to know about the subgraph as a whole. */
export interface Surroundings {
  readonly subgraph: Subgraph;
  /** What must be fetched with an object, besides the field itself, when a field is selected. */
  needsOf(type: GraphQLObjectType, field: string, from: Supplier): readonly FieldSet[];
}

/** The client's nodes and the resolvers' field sets that ask for one property. */
interface Demand {
  readonly name: string;
  readonly nodes: FieldNode[];
  readonly sets: FieldSet[];
}

/**
 * Turns what a client selects in the subgraph's schema into what one service is asked for. It stands
 * in for `@graphql-tools/delegate`, which keys objects by the client's aliases: with that, a user's
 * resolver that reads `name` gets the value of `code` from `{ name: code }`.
 */
export class Selector {
  /** Without sharing, an interface inside an interface would multiply by its number of types. */
  private readonly shared = new Map<string, Selection>();
  private readonly ids = new Map<object, number>();

  constructor(
    private readonly supplier: Supplier,
    private readonly surroundings: Surroundings,
    private readonly info: GraphQLResolveInfo,
  ) {}

  /** For the field that is being resolved, whose arguments its middleware has seen already. */
  pickWith(type: GraphQLObjectType, nodes: readonly FieldNode[], args: Pick["args"]): Pick[] {
    const name = nodes[0]?.name.value ?? "";
    return this.pick(type, name, { name, nodes: [...nodes], sets: [] }, args);
  }

  /** For fields of one object, each given by its nodes, and with what `sets` select. */
  picks(
    type: GraphQLObjectType,
    fields: Iterable<readonly FieldNode[]>,
    sets: readonly FieldSet[] = [],
  ): Pick[] {
    const demands = new Map<string, Demand>();
    const demand = (property: string, name: string): Demand =>
      remember(demands, property, () => ({ name, nodes: [], sets: [] }));
    const needed = new Set(sets);
    for (const node of [...fields].flat()) {
      demand(propertyFor(node), node.name.value).nodes.push(node);
      for (const set of this.surroundings.needsOf(type, node.name.value, this.supplier))
        needed.add(set);
    }
    for (const set of needed) {
      for (const { name, children } of (set.cases?.get(type.name) ?? set).fields) {
        demand(name, name).sets.push(...(children ? [children] : []));
      }
    }
    return [...demands].flatMap(([property, each]) => this.pick(type, property, each));
  }

  /** The nodes of each field that `nodes` select on a concrete type. */
  fieldsIn(type: GraphQLObjectType, nodes: readonly FieldNode[]): Iterable<readonly FieldNode[]> {
    const { schema } = this.surroundings.subgraph;
    const { fragments, variableValues } = this.info;
    return collectSubfields(schema, fragments, variableValues, type, nodes).values();
  }

  private pick(
    type: GraphQLObjectType,
    property: string,
    demand: Demand,
    given?: Pick["args"],
  ): Pick[] {
    const field = type.getFields()[demand.name];
    const original = this.supplier.fieldFor(type, demand.name);
    const [node] = demand.nodes;
    const values = field && original && (given ?? this.argumentsOf(field, node));
    if (!values) return [];
    const inner = getNamedType(field.type);
    const args = serviceArguments(values, field, original, this.supplier.exposed.exposure);
    const responseKey = (node?.alias ?? node?.name)?.value;
    const base = { field: original, args, property, responseKey };
    if (isLeafType(inner)) return [{ ...base, leaf: inner }];
    return [{ ...base, children: this.select(inner, getNamedType(original.type), demand) }];
  }

  /** Undefined if they are not valid, which the executor will say when it reaches the field. */
  private argumentsOf(field: OutputField, node: FieldNode | undefined): Pick["args"] | undefined {
    try {
      return node ? getArgumentValues(field, node, this.info.variableValues) : {};
    } catch {
      return undefined;
    }
  }

  private select(type: GraphQLNamedType, original: GraphQLNamedType, demand: Demand): Selection {
    const { nodes, sets } = demand;
    const ids = [...nodes, ...sets].map((each) => remember(this.ids, each, () => this.ids.size));
    return remember(this.shared, `${type.name} ${ids}`, () => {
      const { exposure } = this.supplier.exposed;
      // A field of Query asks the service by itself, wherever it stands.
      if (exposure.isRoot(original)) return Selection.of(original, []);
      const selection = new Selection(original);
      for (const concrete of isAbstractType(original)
        ? exposure.possibleTypesOf(original)
        : [original]) {
        const ours = this.surroundings.subgraph.schema.getType(exposure.nameOf(concrete));
        if (!isObjectType(ours)) continue;
        selection.addCase(
          concrete.name,
          ours.name,
          this.picks(ours, this.fieldsIn(ours, nodes), sets),
        );
      }
      return selection;
    });
  }
}
