import { remember } from "../../../common/remember.js";
import { TYPENAME } from "../../operation/selection.js";
import type { ResponseField, ResponseShape, Slot } from "../../planner/plan.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { LeafType } from "../../supergraph/value-shape.js";
import { offsetOf, recordSize } from "../memory/layout.js";
import { Literal } from "../memory/literal.js";
import { NameTable } from "./name-table.js";

export const TYPENAME_KEY = new Literal(`"${TYPENAME}":`);

/** A plan's `ResponseShape`, made ready for the scanner. */
export class ObjectReader {
  readonly size: number;
  readonly typeId: number;
  readonly hasTypename: boolean;
  /** Whether the object is of no use without its `__typename`. */
  readonly needsType: boolean;
  readonly fields: readonly FieldReader[];
  private readonly orders = new Map<CompositeType, readonly FieldReader[]>();
  // Most readers never need these, and an operation that is seen once should not pay for them.
  private lazyTypes: NameTable<CompositeType> | undefined;
  private lazyKeys: Map<string, FieldReader> | undefined;

  /**
   * @param isTop Whether it reads an entity or the root. Those records are only merged into others,
   * so they have room for the fetch's own fields, and not for all of the merge path's slots.
   */
  constructor(
    readonly responseShape: ResponseShape,
    isTop: boolean,
  ) {
    this.size = recordSize((isTop ? responseShape.fields : responseShape.mergePath.slots).length);
    this.typeId = responseShape.type.id;
    this.hasTypename = responseShape.hasTypename;
    this.needsType = responseShape.possibleTypes !== undefined;
    this.fields = responseShape.fields.map(
      (field, index) => new FieldReader(field, offsetOf(isTop ? index : field.slot.index)),
    );
  }

  get types(): NameTable<CompositeType> {
    const { possibleTypes = [] } = this.responseShape;
    this.lazyTypes ??= new NameTable(new Map(possibleTypes.map((type) => [type.name, type])));
    return this.lazyTypes;
  }

  fieldFor(key: unknown): FieldReader | undefined {
    this.lazyKeys ??= new Map(this.fields.map((field) => [field.read.key, field]));
    return this.lazyKeys.get(key as string);
  }

  /** The fields that an object of this type has, in the order in which they are due. */
  orderFor(type: CompositeType): readonly FieldReader[] {
    return remember(this.orders, type, () => {
      const groups = [undefined, this.responseShape.type, type].map((owner) =>
        this.fields.filter(({ read: { on } }) => (owner ? on?.includes(owner) : !on)),
      );
      return [...new Set(groups.flat())];
    });
  }
}

export class FieldReader {
  readonly key: Literal;
  readonly slot: Slot;
  /** Where the slot is in a record of its merge path. */
  readonly offset: number;
  /** How many lists are around its values. */
  readonly depth: number;
  readonly kind: LeafType["kind"] | undefined;
  readonly enumValues: NameTable<true> | undefined;
  readonly child: ObjectReader | undefined;

  /** @param scanOffset Where its value is in the record that the scanner makes. */
  constructor(
    readonly read: ResponseField,
    readonly scanOffset: number,
  ) {
    const { slot, child } = read;
    const { nonNull, leaf } = slot.field.shape;
    this.key = new Literal(`"${read.key}":`);
    this.slot = slot;
    this.offset = offsetOf(slot.index);
    this.depth = nonNull.length - 1;
    this.kind = leaf?.kind;
    this.enumValues = leaf?.kind === "enum" ? enumValues(leaf, slot.isClientField) : undefined;
    this.child = child && new ObjectReader(child, false);
  }
}

const visibleValues = new WeakMap<LeafType, NameTable<true>>();
const allValues = new WeakMap<LeafType, NameTable<true>>();

/** Subgraphs may pass an `@inaccessible` value to each other, but no client may see it. */
function enumValues(leaf: LeafType, isClientField: boolean): NameTable<true> {
  return remember(isClientField ? visibleValues : allValues, leaf, () => {
    const names = isClientField ? leaf.values : [...leaf.values, ...leaf.hiddenValues];
    return new NameTable(new Map(names.map((name) => [name, true])));
  });
}
