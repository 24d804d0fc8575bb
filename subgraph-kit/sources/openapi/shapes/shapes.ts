/**
 * Chooses a shape for each schema. A shape has room for every value that its schema allows, so
 * wherever GraphQL has no such type, it is `JSON`.
 */
import { remember } from "../../../../common/remember.js";
import type { Parameter } from "../document/operations.js";
import { textAt } from "../document/read-document.js";
import { type Schema, targetOf } from "../document/schema.js";
import { requiredOf, typesOf, valuesOf } from "./keywords.js";
import { Leaves, SPECIFIED_SCALARS } from "./leaves.js";
import { claim, graphqlName } from "./names.js";
import { type Outline, outlineOf, outlineOfSlot, type Slot, schemasIn, slotOf } from "./outline.js";
import {
  isLeaf,
  isSame,
  type Member,
  type ObjectShape,
  type Shape,
  type UnionShape,
} from "./shape.js";

export class Shapes {
  readonly typeNames = new Set([...SPECIFIED_SCALARS, "Query", "Mutation"]);
  readonly leaves = new Leaves(this.typeNames);
  readonly json = this.leaves.scalar("JSON");
  private readonly known = new Map<Schema, Shape>();
  private readonly merged = new Map<string, Shape>();
  private readonly mixed = new Map<Schema, Shape>();
  private readonly ids = new Map<Schema, number>();

  constructor(private readonly aliases: ReadonlyMap<Schema, Schema>) {}

  of(schema: Schema): Shape {
    return remember(this.known, schema, () => {
      // This is what a list gets that holds itself, with no object in between.
      this.known.set(schema, this.json);
      return this.choose(schema);
    });
  }

  /** An operation that gives an object or a list of objects, of several types, gives a list. */
  ofResult(schema: Schema): Shape {
    const item = this.itemOfMixed(schema);
    const isObject = ({ slot }: Member): boolean => String(outlineOfSlot(slot).types) === "object";
    return item?.kind === "union" && item.members.every(isObject)
      ? { kind: "list", item }
      : this.of(schema);
  }

  /** In a query, one value and a list of one are the same. */
  ofParameter({ schema, location, definition }: Parameter): Shape {
    const isPlain =
      location === "query" && !definition.content && definition.style !== "deepObject";
    const item = isPlain && this.itemOfMixed(schema);
    return item && item !== this.json ? { kind: "list", item } : this.of(schema);
  }

  /** @param title For the type, if it has to be merged from several. */
  ofSlot(slot: Slot, title: string): Shape {
    const [only, second] = schemasIn(slot);
    if (!only) return this.json;
    if (!second) return this.of(only);
    const idOf = (schema: Schema): number => remember(this.ids, schema, () => this.ids.size);
    const key = `${slot.all.map(idOf)} ${slot.some.map(idOf)}`;
    return remember(this.merged, key, () => {
      this.merged.set(key, this.json);
      return slot.all.length > 0 ? this.merge(slot, title) : this.common(slot.some);
    });
  }

  /** For a `oneOf` with both lists and other things, the union of those things and the lists' items. */
  private itemOfMixed(schema: Schema): Shape | undefined {
    const isMixed = (each: Schema): boolean =>
      this.of(each) === this.json && targetOf(each).oneOf.length > 0;
    const membersOf = (each: Schema): Schema[] => (isMixed(each) ? targetOf(each).oneOf : [each]);
    const members = membersOf(schema).flatMap(membersOf);
    const isList = (each: Schema): boolean => this.of(each).kind === "list";
    if (!isMixed(schema) || !members.some(isList)) return undefined;
    const slots = members.map((each) => (isList(each) ? outlineOf(each).items : slotOf(each)));
    return remember(this.mixed, schema, () => this.unionOf(slots, targetOf(schema)));
  }

  /** A union of what the slots hold, or a list of such a union if they are all lists. */
  private unionOf(slots: readonly Slot[], schema: Schema, depth = 0): Shape {
    const title = schema.title ?? "Value";
    const members = slots
      .filter((slot) => outlineOfSlot(slot).types?.length !== 0)
      .map((slot) => ({ slot, shape: this.ofSlot(slot, `${title}_items`) }));
    const [first] = members;
    if (!first) return this.leaves.scalar("Void");
    if (members.every(({ shape }) => isSame(shape, first.shape))) return first.shape;
    const lists = members.filter(({ shape }) => shape.kind === "list");
    if (lists.length === 0) return { kind: "union", members, ...this.namesFor(title, schema) };
    if (lists.length < members.length || depth > 2) return this.json;
    const items = members.map(({ slot }) => outlineOfSlot(slot).items);
    return { kind: "list", item: this.unionOf(items, schema, depth + 1) };
  }

  private choose(schema: Schema): Shape {
    const alias = this.aliases.get(schema);
    if (alias) return this.of(alias);
    if (schema.title === "Any") return this.json;
    const outline = outlineOf(schema);
    const { types } = outline;
    if (types?.length === 0) return outline.allowsNull ? this.leaves.scalar("Void") : this.json;
    const type = types?.length === 1 ? types[0] : undefined;
    const { allOf, anyOf, oneOf } = schema;
    const isCombined = allOf.length + anyOf.length + oneOf.length > 0;
    const isShown = type === "string" && typeof schema.keywords.example === "string";
    const isOwnLeaf = !isCombined || valuesOf(schema) || (typesOf(schema) && type) || isShown;
    if (isOwnLeaf && type !== "object" && type !== "array")
      return this.leaves.shapeOf(schema, type);

    const title = schema.title ?? "Value";
    const addsNothing = !schema.properties.size && !schema.items && !schema.additionalProperties;
    if (addsNothing && allOf.length === 0 && !(anyOf[0] && oneOf[0])) {
      const [member, second] = [...anyOf, ...oneOf].filter((each) => !isNull(each));
      if (member && !second && [...anyOf, ...oneOf].some(isNull))
        return this.orNull(member, schema);
      if (oneOf.length > 0)
        return this.unionOf(
          oneOf.map((each) => slotOf(each)),
          schema,
        );
    }
    if (type === "array")
      return { kind: "list", item: this.ofSlot(outline.items, `${title}_items`) };
    if (type === "object") {
      if (outline.properties.size === 0) return this.json;
      return { kind: "object", outline, isOpen: isOpen(schema), ...this.namesFor(title, schema) };
    }
    const shape = allOf[0] ? this.merge(slotOf(...allOf), title) : this.common(anyOf);
    const leaf = shape === this.json && type === "string" ? this.leaves.scalar("String") : shape;
    const isLeafOfParts = leaf !== this.json && (leaf.kind === "scalar" || leaf.kind === "enum");
    return isLeafOfParts ? { ...leaf, takesJson: true } : leaf;
  }

  /** A scalar beside `type: "null"` is a plain one, even if it has an `enum` or a `pattern`. */
  private orNull(member: Schema, wrapper: Schema): Shape {
    const { type } = member.keywords;
    const isScalar = type === "string" || type === "integer" || type === "number";
    if (type === "boolean") return this.leaves.scalar("Boolean");
    if (!isScalar || wrapper.title === undefined) return this.of(member);
    const values = (valuesOf(member) ?? []).filter((each) => typeof each === "number");
    if (values.some((each) => Math.abs(each) >= 2 ** 31)) return this.leaves.scalar("BigInt");
    return this.leaves.scalarOf(member, type);
  }

  /** For a value that has any one of the schemas. */
  private common(schemas: readonly Schema[]): Shape {
    const shapes = schemas.filter((each) => !isNull(each)).map((each) => this.of(each));
    const [first = this.json] = shapes;
    return shapes.every((shape) => isSame(shape, first)) ? first : this.json;
  }

  /** For a value that has all of the schemas in `slot.all`. */
  private merge(slot: Slot, title: string): Shape {
    const outline = outlineOfSlot(slot);
    const shapes = slot.all.map((each) => this.of(each));
    const type = outline.types?.length === 1 ? outline.types[0] : undefined;
    if (type === "array") {
      return { kind: "list", item: this.ofSlot(outline.items, `${title}_items`) };
    }
    const telling = shapes.filter((shape) => shape !== this.json);
    if (type !== "object" || telling.length === 0) {
      const leaves = telling.filter(isLeaf);
      const isPlain = (shape: Shape): boolean =>
        shape.kind === "scalar" && SPECIFIED_SCALARS.includes(shape.name);
      return leaves.findLast((shape) => !isPlain(shape)) ?? leaves.at(-1) ?? this.json;
    }
    const whole = slot.all.find((each) => this.of(each) !== this.json && covers(each, outline));
    if (whole) return this.of(whole);
    if (outline.properties.size === 0) return this.json;
    const base = shapes.find((shape): shape is ObjectShape => shape.kind === "object");
    const open = slot.all.some((each) => isOpen(each));
    return { kind: "object", outline, isOpen: open, base, ...this.namesFor(title, undefined) };
  }

  private namesFor(
    title: string,
    schema: Schema | undefined,
  ): Omit<UnionShape, "kind" | "members"> {
    return {
      schema,
      name: claim(this.typeNames, graphqlName(title)),
      inputName: claim(this.typeNames, graphqlName(`${title}_Input`)),
      description: textAt(schema?.keywords, "description"),
    };
  }
}

function isNull(schema: Schema): boolean {
  return outlineOf(schema).types?.length === 0;
}

/** Whether the schema by itself says all that the outline does about properties. */
function covers(schema: Schema, { properties, extras }: Outline): boolean {
  const own = outlineOf(schema);
  const has = (ours: Slot | undefined, theirs: Slot): boolean =>
    !!ours && schemasIn(theirs).every((each) => schemasIn(ours).includes(each));
  const entries = [...properties];
  return has(own.extras, extras) && entries.every(([key, s]) => has(own.properties.get(key), s));
}

function isOpen(schema: Schema, seen = new Set<Schema>()): boolean {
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
