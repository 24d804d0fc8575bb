import { remember } from "../../../common/remember.js";
import { TYPENAME } from "../../operation/selection.js";
import type { ResponseField, ResponseShape, Slot } from "../../planner/plan.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { LeafType } from "../../supergraph/value-shape.js";
import { keyLiteral } from "../memory/key-literal.js";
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
  // Most readers never need these, and an operation that is seen once should not pay for them.
  private lazyOrders: Map<CompositeType, readonly FieldReader[]> | undefined;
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
    let order = this.lazyOrders?.get(type);
    if (!order) {
      order = this.sortFor(type);
      this.lazyOrders = (this.lazyOrders ?? new Map()).set(type, order);
    }
    return order;
  }

  private sortFor(type: CompositeType): readonly FieldReader[] {
    const { fields } = this;
    const declared = this.responseShape.type;
    const rankOf = ({ read: { on } }: FieldReader): number => {
      if (!on) return 1;
      return on.includes(declared) ? 2 : on.includes(type) ? 3 : 0;
    };
    const isInOrder = (field: FieldReader, index: number): boolean =>
      rankOf(field) >= (index > 0 ? rankOf(fields[index - 1]!) : 1);
    if (fields.every(isInOrder)) return fields;
    return fields.filter(rankOf).sort((a, b) => rankOf(a) - rankOf(b));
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
    this.key = keyLiteral("", read.key, slot.field);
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
