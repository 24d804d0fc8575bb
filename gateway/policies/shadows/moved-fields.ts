import { remember } from "../../../common/remember.js";
import type { Plan, ResponseShape } from "../../planner/plan.js";
import type { CompositeType, Supergraph, TypeField } from "../../supergraph/supergraph.js";

/** A field that an `@override` with a label moves from one subgraph to another. */
export interface MovedField {
  /** Such as `Product.price`. */
  readonly coordinate: string;
  readonly label: string;
  readonly from: string;
  readonly to: string;
}

export type MovedFields = ReadonlyMap<TypeField | undefined, MovedField>;

export function movedFields({ types }: Supergraph, labels: readonly string[]): MovedFields {
  const moved = new Map<TypeField, MovedField>();
  for (const type of types.values()) {
    for (const field of type.kind === "object" ? type.fields.values() : []) {
      const [to, from] = [true, false].map((on) => field.sources.find((it) => it.label?.on === on));
      if (!to?.label || !from || !labels.includes(to.label.name)) continue;
      moved.set(field, {
        coordinate: `${type.name}.${field.name}`,
        label: to.label.name,
        from: from.subgraph.name,
        to: to.subgraph.name,
      });
    }
  }
  return moved;
}

/** The moved fields that the client asked for, each with the ids of the fetches that bring it. */
export function fetchesOfMoved(
  { fetches }: Plan,
  moved: MovedFields,
): Map<MovedField, Set<number>> {
  const found = new Map<MovedField, Set<number>>();
  for (const { id, batches } of fetches) {
    const targets = batches.flatMap((batch) => batch.targets);
    // A set's loop also visits what is added during it, and many fields may share one shape.
    const shapes = new Set<ResponseShape>(targets.map((target) => target.responseShape));
    for (const { type, fields } of shapes) {
      for (const { slot, on, child } of fields) {
        if (!slot.isClientField) continue;
        if (child) shapes.add(child);
        for (const owner of (on ?? [type]).flatMap(objectTypesOf)) {
          const field = moved.get(owner.fields.get(slot.field.name));
          if (field) remember(found, field, () => new Set()).add(id);
        }
      }
    }
  }
  return found;
}

function objectTypesOf(type: CompositeType): readonly CompositeType[] {
  return type.kind === "object" ? [type] : type.possibleTypes;
}
