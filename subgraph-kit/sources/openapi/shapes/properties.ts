import { textAt } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";
import { discriminatorOf, isOneWay, noteOf } from "./keywords.js";
import { distinctNames } from "./names.js";
import { mayBeNull, type Outline, type Slot, schemasIn, slotOf } from "./outline.js";
import type { ObjectShape, Shape } from "./shape.js";
import type { Shapes } from "./shapes.js";

export interface Property {
  /** The API's name. */
  readonly name: string;
  readonly field: string;
  readonly slot: Slot;
  readonly shape: Shape;
  readonly description: string | undefined;
  readonly isDeprecated: boolean;
  /** Whether every response has it, and never as null. */
  readonly isPresent: boolean;
  /** Whether every request must have it, and not as null. */
  readonly isRequired: boolean;
}

/** The field that holds the properties which a schema allows, but does not name. */
export const EXTRAS_FIELD = "additionalProperties";

/** @param taken The names of the type's other fields. */
export function propertiesOf(
  shapes: Shapes,
  owner: ObjectShape,
  outline: Outline,
  taken: readonly string[] = [],
): Property[] {
  const tag = owner.schema && discriminatorOf(owner.schema);
  const all = new Set([...outline.properties.keys(), ...outline.mentioned, ...(tag ? [tag] : [])]);
  const fields = distinctNames([...all], shapes.fieldName, { isExact: (a, b) => a === b, taken });
  return [...fields].map(([name, field]) => {
    const slot = outline.properties.get(name) ?? slotOf();
    const schemas = schemasIn(slot);
    const isOnly = (key: "readOnly" | "writeOnly"): boolean =>
      schemas.some((each) => isOneWay(each, key));
    const notes = schemas.map((each) => textAt({ text: noteOf(each, "description") }, "text"));
    const deprecated = slot.all[0] ? slot.all : slot.some.slice(0, slot.some.length === 1 ? 1 : 0);
    const shape = shapes.ofSlot(slot, `${owner.name}_${field}`);
    const isVague = slot.all.length === 0 && shape === shapes.json;
    const isSharedReadOnly = schemas.some((each) => isOneWay(each, "readOnly") && !isInline(each));
    const isLax = isVague || isSharedReadOnly || isOnly("writeOnly");
    return {
      name,
      field,
      slot,
      shape,
      description: notes.findLast(Boolean),
      isDeprecated: deprecated.some((each) => noteOf(each, "deprecated") === true),
      isPresent: outline.present.has(name) && !mayBeNull(slot) && !isLax,
      isRequired: outline.required.has(name) && !mayBeNull(slot) && !isOnly("readOnly"),
    };
  });
}

function isInline({ pointer, keywords }: Schema): boolean {
  return pointer === undefined && keywords.type !== undefined;
}

export function hasExtras({ extras }: Outline): boolean {
  return schemasIn(extras).length > 0;
}
