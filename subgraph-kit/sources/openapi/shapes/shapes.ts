/**
 * Chooses a shape for each schema. A shape has room for every value that its schema allows, so
 * wherever GraphQL has no such type, it is `JSON`.
 */

import { remember } from "../../../../common/remember.js";
import { textAt } from "../document/read-document.js";
import type { Schema } from "../document/schema.js";
import { covers, isNull, isOpen } from "./coverage.js";
import { typesOf, valuesOf } from "./keywords.js";
import { Leaves, SPECIFIED_SCALARS } from "./leaves.js";
import type { FieldNamer } from "./names.js";
import { claim, graphqlName } from "./names.js";
import { outlineOf, outlineOfSlot, type Slot, schemasIn, slotOf } from "./outline.js";
import { isLeaf, isSame, type ObjectShape, type Shape, type UnionShape } from "./shape.js";

export class Shapes {
  readonly typeNames = new Set([...SPECIFIED_SCALARS, "Query", "Mutation"]);
  readonly leaves: Leaves;
  readonly json: Shape;
  private readonly known = new Map<Schema, Shape>();
  private readonly merged = new Map<string, Shape>();
  private readonly ids = new Map<Schema, number>();

  constructor(
    private readonly aliases: ReadonlyMap<Schema, Schema>,
    wideIntegers: boolean,
    readonly fieldName: FieldNamer,
  ) {
    this.leaves = new Leaves(this.typeNames, wideIntegers);
    this.json = this.leaves.scalar("JSON");
  }

  of(schema: Schema): Shape {
    return remember(this.known, schema, () => {
      // This is what a list gets that holds itself, with no object in between.
      this.known.set(schema, this.json);
      return this.choose(schema);
    });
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

  /** A union of what the slots hold, or a list of such a union if they are all lists. */
  unionOf(slots: readonly Slot[], schema: Schema, depth = 0): Shape {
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
    // Version 0.1 made a `String` of alternatives that are all strings, if they had an example.
    const isShown = type === "string" && typeof schema.keywords.example === "string";
    const isOwnLeaf = !isCombined || valuesOf(schema) || (typesOf(schema) && type) || isShown;
    if (isOwnLeaf && type !== "object" && type !== "array") {
      return this.leaves.shapeOf(schema, type);
    }

    const title = schema.title ?? "Value";
    const addsNothing = !schema.properties.size && !schema.items && !schema.additionalProperties;
    if (addsNothing && allOf.length === 0 && !(anyOf[0] && oneOf[0])) {
      const [member, second] = [...anyOf, ...oneOf].filter((each) => !isNull(each));
      if (member && !second && [...anyOf, ...oneOf].some(isNull)) {
        return this.orNull(member, schema);
      }
      const slots = oneOf.map((each) => slotOf(each));
      if (slots.length > 0) return this.unionOf(slots, schema);
    }
    if (type === "array") {
      return { kind: "list", item: this.ofSlot(outline.items, `${title}_items`) };
    }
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
