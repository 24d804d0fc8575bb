import { remember } from "../../../../common/remember.js";
import type { Parameter } from "../document/operations.js";
import { type Schema, targetOf } from "../document/schema.js";
import { outlineOf, outlineOfSlot, slotOf } from "./outline.js";
import { isLeaf, type Member, type Shape } from "./shape.js";
import type { Shapes } from "./shapes.js";

/** A `oneOf` that mixes lists with other things is `JSON`, but in two places it is a list. */
export class MixedLists {
  private readonly items = new Map<Schema, Shape>();

  constructor(private readonly shapes: Shapes) {}

  /** An operation that gives an object or a list of objects, of several types, gives a list. */
  ofResult(schema: Schema): Shape {
    const item = this.itemOf(schema);
    const isObject = ({ slot }: Member): boolean => String(outlineOfSlot(slot).types) === "object";
    const isList = item?.kind === "union" && item.members.every(isObject);
    return isList ? { kind: "list", item } : this.shapes.of(schema);
  }

  /** In a query, one scalar and a list of one are written alike. */
  ofParameter({ schema, location, definition }: Parameter): Shape {
    const { content, style } = definition;
    const item = location === "query" && !content && style !== "deepObject" && this.itemOf(schema);
    if (!item || item === this.shapes.json) return this.shapes.of(schema);
    const members = item.kind === "union" ? item.members.map(({ shape }) => shape) : [item];
    return members.every(isLeaf) ? { kind: "list", item } : this.shapes.of(schema);
  }

  /** The union of the lists' items and the other things. */
  private itemOf(schema: Schema): Shape | undefined {
    const { shapes } = this;
    const isMixed = (each: Schema): boolean =>
      shapes.of(each) === shapes.json && targetOf(each).oneOf.length > 0;
    const membersOf = (each: Schema): Schema[] => (isMixed(each) ? targetOf(each).oneOf : [each]);
    const members = membersOf(schema).flatMap(membersOf);
    const isList = (each: Schema): boolean => shapes.of(each).kind === "list";
    if (!isMixed(schema) || !members.some(isList)) return undefined;
    const slots = members.map((each) => (isList(each) ? outlineOf(each).items : slotOf(each)));
    return remember(this.items, targetOf(schema), () => shapes.unionOf(slots, targetOf(schema)));
  }
}
