import type { FieldNode, SelectionSetNode } from "graphql";
import type { CompositeType, TypeField } from "../supergraph/supergraph.js";
import type { ValueShape } from "../supergraph/value-shape.js";
import type { DirectedFragment } from "./forwarded-directives.js";

/** What is asked at one merge path, with fragments expanded and `@skip` and `@include` applied. */
export interface Selection {
  readonly id: number;
  readonly type: CompositeType;
  /** The selection sets that were merged into it. */
  readonly sets: readonly SelectionSetNode[];
  /**
   * What an object of that type is asked. For an interface, it is what every implementation is
   * asked whatever its type.
   */
  caseFor(type: CompositeType): Case;
}

export interface Case {
  /** In the order of the response. */
  readonly fields: readonly Field[];
  readonly deferred: readonly DeferredSelection[];
}

export interface DeferredSelection {
  readonly label: string | undefined;
  readonly selection: Selection;
}

/** One response name. Types that are asked the same thing share one `Field`. */
export interface Field {
  readonly responseName: string;
  readonly name: string;
  /** As the first type that is asked for it has it. None for `__typename` and the like. */
  readonly declared: TypeField | undefined;
  /** Arguments and directives as a subgraph gets them, such as `(first:$n)`, or nothing. */
  readonly argumentText: string;
  readonly directiveText: string;
  /** The fragments around it that have directives of their own, outermost first. */
  readonly around: readonly DirectedFragment[];
  /** The client's variables in all of those. */
  readonly variables: readonly string[];
  readonly shape: ValueShape;
  readonly selection: Selection | undefined;
  /** The client may not see it. */
  readonly denied: boolean;
  readonly nodes: readonly FieldNode[];
}

/** Ids are unique in the process, since a plan mixes the client's selections with field sets. */
let lastId = 0;

/** Works out each type's case on first use. Most selections are only ever asked for one. */
export class LazySelection implements Selection {
  readonly id = ++lastId;
  private ownCase: Case | undefined;
  private otherCases: Map<CompositeType, Case> | undefined;

  constructor(
    readonly type: CompositeType,
    readonly sets: readonly SelectionSetNode[],
    private readonly makeCase: (type: CompositeType) => Case,
  ) {}

  caseFor(type: CompositeType): Case {
    if (type === this.type) {
      this.ownCase ??= this.makeCase(type);
      return this.ownCase;
    }
    this.otherCases ??= new Map();
    let found = this.otherCases.get(type);
    if (!found) {
      found = this.makeCase(type);
      this.otherCases.set(type, found);
    }
    return found;
  }
}

export const TYPENAME = "__typename";

/** `__typename`, `__schema` and `__type`, which no subgraph is asked for. */
export function isMetaField({ name }: Field): boolean {
  return name.startsWith("__");
}
