import {
  type FieldNode,
  type GraphQLLeafType,
  type GraphQLNamedType,
  isAbstractType,
} from "graphql";
import type { OutputField } from "../schema/exposure.js";

/** One field that a service is asked for, and where its value goes. */
export interface Pick {
  readonly field: OutputField;
  /** By name, as the service takes them. */
  readonly args: Readonly<Record<string, unknown>>;
  readonly property: string;
  /** The client's name for it. Absent if the client did not ask for it. */
  readonly responseKey?: string | undefined;
  readonly children?: Selection | undefined;
  /** The subgraph's type for a scalar or an enum. */
  readonly leaf?: GraphQLLeafType | undefined;
}

/** What is asked of one concrete type. */
export interface Case {
  /** The type's name in the subgraph. */
  readonly typeName: string;
  /** By alias. */
  readonly picks: Map<string, Pick>;
}

/** What is asked of a service's type at one place. Several places may share it. */
export class Selection {
  /** By the service's name for each concrete type. */
  readonly cases = new Map<string, Case>();
  readonly isAbstract: boolean;
  /** No two cases share an alias, so their fields' types and arguments cannot conflict. */
  private readonly byAlias = new Map<string, Pick>();

  constructor(readonly type: GraphQLNamedType) {
    this.isAbstract = isAbstractType(type);
  }

  /** A selection on an object type that only leads to the picks. */
  static of(type: GraphQLNamedType, picks: readonly Pick[]): Selection {
    const selection = new Selection(type);
    selection.addCase(type.name, type.name, picks);
    return selection;
  }

  addCase(original: string, typeName: string, picks: readonly Pick[]): void {
    const aliased = picks.map((pick): [string, Pick] => {
      const { name } = pick.field;
      // Stitching adds the fields that it needs under their own names, with no arguments.
      const hasArguments = pick.property.includes(":") && Object.keys(pick.args).length > 0;
      let alias = hasArguments ? `${name}_${this.byAlias.size}` : name;
      for (let n = this.byAlias.size; this.byAlias.has(alias); n++) alias = `${name}_${n}`;
      this.byAlias.set(alias, pick);
      return [alias, pick];
    });
    this.cases.set(original, { typeName, picks: new Map(aliased) });
  }

  pickAt(alias: string): Pick | undefined {
    return this.byAlias.get(alias);
  }
}

/**
 * Where a fetched object holds a field's value. It is the field's own name wherever that is
 * unambiguous, so that users' resolvers see plain objects whatever aliases the client chose.
 */
export function propertyFor(node: FieldNode): string {
  const name = node.name.value;
  const key = node.alias?.value ?? name;
  const isPlain = !node.arguments?.length && (key === name || !node.selectionSet);
  return isPlain ? name : `${key}:${name}`;
}
