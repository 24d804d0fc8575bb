import type { Schema } from "../document/schema.js";
import type { Outline, Slot } from "./outline.js";

/** How a schema's values look in GraphQL, as a result and as an input alike. */
export type Shape = ScalarShape | EnumShape | ListShape | ObjectShape | UnionShape;

interface LeafShape {
  readonly name: string;
  readonly description?: string | undefined;
  /** Whether it is `JSON` as an input, as a leaf is that `allOf` or `anyOf` puts together. */
  readonly takesJson?: boolean;
}

export interface ScalarShape extends LeafShape {
  readonly kind: "scalar";
  /** Whether the API takes only strings for it. */
  readonly isText?: boolean;
}

export interface EnumShape extends LeafShape {
  readonly kind: "enum";
  /** GraphQL's name for each of the API's values. */
  readonly names: ReadonlyMap<unknown, string>;
}

export interface ListShape {
  readonly kind: "list";
  readonly item: Shape;
}

interface CompositeShape {
  readonly name: string;
  readonly inputName: string;
  readonly description: string | undefined;
  /** Undefined for a shape that is merged from several schemas. */
  readonly schema: Schema | undefined;
}

export interface ObjectShape extends CompositeShape {
  readonly kind: "object";
  readonly outline: Outline;
  /** Whether one of its parts is an object with any properties, so that fields cannot hold it all. */
  readonly isOpen: boolean;
  /** For a merged shape, the first of those that it is merged from. */
  readonly base?: ObjectShape | undefined;
}

export interface UnionShape extends CompositeShape {
  readonly kind: "union";
  readonly members: readonly Member[];
}

export interface Member {
  readonly slot: Slot;
  readonly shape: Shape;
}

export function isLeaf(shape: Shape): boolean {
  return shape.kind === "list" ? isLeaf(shape.item) : ["scalar", "enum"].includes(shape.kind);
}

export function isSame(a: Shape, b: Shape): boolean {
  return a.kind === "list" && b.kind === "list" ? isSame(a.item, b.item) : a === b;
}
