import type { Schema } from "../document/schema.js";
import { requiredOf } from "./keywords.js";
import { type Outline, outlineOf, type Slot, schemasIn } from "./outline.js";

/** Whether it allows nothing but null. */
export function isNull(schema: Schema): boolean {
  return outlineOf(schema).types?.length === 0;
}

/** Whether the schema by itself says all that the outline does about properties. */
export function covers(schema: Schema, { properties, extras }: Outline): boolean {
  const own = outlineOf(schema);
  const has = (ours: Slot | undefined, theirs: Slot): boolean =>
    !!ours && schemasIn(theirs).every((each) => schemasIn(ours).includes(each));
  const entries = [...properties];
  return has(own.extras, extras) && entries.every(([key, s]) => has(own.properties.get(key), s));
}

/** Whether one of its parts or alternatives allows any object, so that fields cannot hold it all. */
export function isOpen(schema: Schema, seen = new Set<Schema>()): boolean {
  if (seen.has(schema)) return false;
  seen.add(schema);
  const { allOf, anyOf, oneOf, properties, target } = schema;
  const isFree = (member: Schema): boolean => {
    const onlyRequires = !member.keywords.type && requiredOf(member).length > 0;
    return outlineOf(member).properties.size === 0 && !onlyRequires && !isNull(member);
  };
  const members = [...allOf, ...anyOf, ...(properties.size > 0 ? [] : oneOf)];
  return members.some((member) => (!target && isFree(member)) || isOpen(member, seen));
}
