/**
 * Flattens `allOf`, `anyOf`, `oneOf` and `if` into one outline that holds for every value of a schema.
 *
 * It looks one level deep. For a property or an item it only collects the schemas that speak of it,
 * in a `Slot`, so recursive schemas need no care here, and there are only so many slots.
 */
import { remember } from "../../../../common/remember.js";
import { newSchema, type Schema } from "../document/schema.js";
import {
  type JsonType,
  requiredOf,
  saysNullable,
  typeOfValue,
  typesOf,
  valuesOf,
} from "./keywords.js";

/** The schemas that speak of one place in a value. */
export interface Slot {
  /** Each of these holds. */
  readonly all: readonly Schema[];
  /** Each of these holds in some alternative. */
  readonly some: readonly Schema[];
}

export interface Outline {
  /** Without null. Undefined if it may be anything. */
  readonly types: readonly JsonType[] | undefined;
  /** Undefined if no keyword says. */
  readonly allowsNull: boolean | undefined;
  readonly properties: ReadonlyMap<string, Slot>;
  /** Required whatever the alternative, and without looking into any. */
  readonly required: ReadonlySet<string>;
  /** Those, and the ones that every alternative requires. */
  readonly present: ReadonlySet<string>;
  /** Required in any alternative. */
  readonly mentioned: ReadonlySet<string>;
  readonly items: Slot;
  /** Properties that are allowed in so many words, but not named. */
  readonly extras: Slot;
}

export function slotOf(...all: Schema[]): Slot {
  return { all, some: [] };
}

export function schemasIn({ all, some }: Slot): Schema[] {
  return [...all, ...some];
}

const ANYTHING: Outline = {
  types: undefined,
  allowsNull: undefined,
  properties: new Map(),
  required: new Set(),
  present: new Set(),
  mentioned: new Set(),
  items: slotOf(),
  extras: slotOf(),
};

const outlines = new WeakMap<Schema, Outline>();

export function outlineOf(schema: Schema): Outline {
  return remember(outlines, schema, () => flatten(schema, []));
}

export function outlineOfSlot({ all, some }: Slot): Outline {
  if (all.length === 0) return some.length > 0 ? either(some.map(outlineOf)) : ANYTHING;
  if (all.length === 1 && some.length === 0) return outlineOf(all[0] as Schema);
  return both([...all.map(outlineOf), either([ANYTHING, ...some.map(outlineOf)])]);
}

export function mayBeNull(slot: Slot): boolean {
  const { allowsNull, types } = outlineOfSlot(slot);
  return allowsNull ?? types === undefined;
}

/** @param within The schemas that are being flattened, to which a member may lead back. */
function flatten(schema: Schema, within: readonly Schema[]): Outline {
  if (within.includes(schema)) return ANYTHING;
  const inner = (member: Schema): Outline => flatten(member, [...within, schema]);
  // A subtype that inherits its parent's `oneOf` has made that choice already.
  const choices = [schema.anyOf, schema.oneOf].filter(
    (members) => members.length > 0 && !members.some((member) => within.includes(member)),
  );
  const conditional = [schema.ifTrue, schema.else, ...schema.dependentSchemas.values()];
  const outline = both([
    ...schema.allOf.map(inner),
    ...choices.map((members) => either(members.map(inner))),
    ownOutline(schema),
    ...conditional.flatMap((each) => (each ? either([ANYTHING, inner(each)]) : [])),
  ]);
  return saysNullable(schema) ? { ...outline, allowsNull: true } : outline;
}

function ownOutline(schema: Schema): Outline {
  const { properties, items, prefixItems, additionalProperties, patternProperties } = schema;
  const mentioned = new Set(requiredOf(schema));
  // APIs are often lax about a property that is required apart from where it is declared.
  const isApart = (name: string): boolean => !properties.has(name) && !isWhole;
  const isWhole = schema.keywords.type === "object" && schema.allOf.length > 0;
  const required = new Set([...mentioned].filter((name) => !isApart(name)));
  const values = valuesOf(schema);
  const listed = typesOf(schema) ?? (values && [...new Set(values.map(typeOfValue))]);
  const extras = [additionalProperties ?? [], ...patternProperties.values()].flat();
  // Documents often leave out a type that their other keywords make plain.
  const isObject = properties.size > 0 || mentioned.size > 0 || extras.length > 0;
  const implied: JsonType[] | undefined = items ? ["array"] : isObject ? ["object"] : undefined;
  return {
    types: listed?.filter((type) => type !== "null") ?? implied,
    allowsNull: values?.includes(null) || listed?.includes("null"),
    properties: new Map([...properties].map(([name, each]) => [name, slotOf(each)])),
    required,
    present: required,
    mentioned,
    items: items && prefixItems.length === 0 ? slotOf(items) : slotOf(),
    extras: extras.length > 1 ? { all: [], some: extras } : slotOf(...extras),
  };
}

function both(parts: readonly Outline[]): Outline {
  const typed = parts.flatMap(({ types }) => (types ? [types] : []));
  const allows = (types: readonly JsonType[], type: JsonType): boolean =>
    types.includes(type) || (type === "integer" && types.includes("number"));
  const said = parts.flatMap(({ allowsNull }) => allowsNull ?? []);
  const merge = (slots: readonly Slot[]): Slot => {
    const all = distinct(slots.flatMap((slot) => slot.all));
    return {
      all,
      some: distinct(
        slots.flatMap(({ some }) => some),
        all,
      ),
    };
  };
  return {
    types: typed[0] && distinct(typed.flat()).filter((t) => typed.every((all) => allows(all, t))),
    allowsNull: said.length > 0 ? said.every(Boolean) : undefined,
    properties: mapProperties(parts, (name) =>
      merge(parts.flatMap(({ properties }) => properties.get(name) ?? [])),
    ),
    required: new Set(parts.flatMap(({ required }) => [...required])),
    present: new Set(parts.flatMap(({ present }) => [...present])),
    mentioned: new Set(parts.flatMap(({ mentioned }) => [...mentioned])),
    items: merge(parts.map(({ items }) => items)),
    extras: merge(parts.map(({ extras }) => extras)),
  };
}

function either(parts: readonly Outline[]): Outline {
  const objects = parts.filter(({ types }) => types?.includes("object") ?? true);
  const lists = parts.filter(({ types }) => types?.includes("array") ?? true);
  const merge = (slots: readonly Slot[]): Slot => {
    const schemas = distinct(slots.flatMap(schemasIn));
    const all = schemas.filter((schema) => slots.every((slot) => slot.all.includes(schema)));
    return { all, some: distinct(schemas, all) };
  };
  const mentioned = new Set(objects.flatMap((each) => [...each.mentioned]));
  const isTyped = parts.every(({ types }) => types);
  const isSaid = parts.every(({ allowsNull }) => allowsNull === false);
  const items = lists.map((each) => each.items);
  return {
    types: isTyped ? distinct(parts.flatMap(({ types }) => types ?? [])) : undefined,
    allowsNull: parts.some(({ allowsNull }) => allowsNull) || (isSaid ? false : undefined),
    properties: mapProperties(objects, (name) =>
      merge(objects.map(({ properties }) => properties.get(name) ?? slotOf())),
    ),
    required: new Set(),
    present: new Set([...mentioned].filter((name) => objects.every((o) => o.present.has(name)))),
    mentioned,
    // A list that says nothing of its items may hold anything.
    items: merge(items.map((slot) => (schemasIn(slot).length > 0 ? slot : slotOf(ANY)))),
    extras: merge(objects.map(({ extras }) => extras)),
  };
}

const ANY = newSchema({});

function mapProperties(parts: readonly Outline[], slot: (name: string) => Slot): Map<string, Slot> {
  const names = distinct(parts.flatMap(({ properties }) => [...properties.keys()]));
  return new Map(names.map((name) => [name, slot(name)]));
}

function distinct<Item>(items: readonly Item[], without: readonly Item[] = []): Item[] {
  return [...new Set(items)].filter((item) => !without.includes(item));
}
