import { remember } from "../../../../common/remember.js";
import { type Schema, targetOf } from "../document/schema.js";
import { discriminatorOf } from "./keywords.js";
import { type Outline, outlineOf, outlineOfSlot } from "./outline.js";
import type { ObjectShape } from "./shape.js";
import type { Shapes } from "./shapes.js";

/** Inheritance: a schema with a `discriminator`, and those that have it in their `allOf`. */
export class Subtypes {
  private readonly descendants = new Map<Schema, ObjectShape[]>();

  /** @param used The schemas that the operations lead to, by references or by a `mapping`. */
  constructor(
    private readonly shapes: Shapes,
    schemas: Iterable<Schema>,
    private readonly used: ReadonlySet<Schema>,
  ) {
    for (const schema of schemas) {
      for (const ancestor of ancestorsOf(schema)) {
        const shape = shapes.of(schema);
        const isOwn = shape.kind === "object" && shape.schema === schema;
        if (!isOwn || ancestorsOf(ancestor).includes(schema)) continue;
        remember(this.descendants, ancestor, () => []).push(shape);
      }
    }
  }

  /** The subtypes of a shape that is an interface. None for any other. */
  of({ schema }: ObjectShape): readonly ObjectShape[] {
    const subtypes = schema && this.descendants.get(schema);
    if (!schema || !subtypes?.some((each) => this.used.has(each.schema as Schema))) return [];
    const named = [...schema.oneOf, ...schema.anyOf, ...schema.mapping.values()].map(targetOf);
    const isSubtype = (each: Schema): boolean =>
      each === schema || subtypes.some((subtype) => subtype.schema === each);
    return named.every(isSubtype) ? subtypes : [];
  }

  /** The interfaces of a shape, the most general first. */
  interfacesOf(shape: ObjectShape): ObjectShape[] {
    return (shape.schema ? ancestorsOf(shape.schema) : [])
      .map((ancestor) => this.shapes.of(ancestor))
      .filter(
        (each): each is ObjectShape => each.kind === "object" && this.of(each).includes(shape),
      );
  }

  /** With the properties of every subtype, for where one type has to stand for them all. */
  widened({ schema, outline }: ObjectShape): Outline {
    if (!schema) return outline;
    const some = parentsIn(schema).flatMap((parent) => [
      ...(this.descendants.get(parent) ?? []).flatMap((each) => each.schema ?? []),
      ...parent.mapping.values(),
    ]);
    return some.length > 0 ? outlineOfSlot({ all: [schema], some }) : outline;
  }
}

/** The schemas with a discriminator whose subtypes a value of `schema` may be. */
function parentsIn(schema: Schema, seen = new Set<Schema>()): Schema[] {
  if (seen.has(schema)) return [];
  seen.add(schema);
  // A schema that adds nothing to its parent, and has no tag, is just another name for it.
  const isWrapped = (part: Schema): boolean =>
    outlineOf(part).properties.size === outlineOf(schema).properties.size &&
    ![...part.mapping.values()].includes(schema);
  const parts = schema.allOf.filter((part) => !discriminatorOf(targetOf(part)) || isWrapped(part));
  const inner = [...parts, ...schema.anyOf, ...schema.oneOf].flatMap((m) => parentsIn(m, seen));
  return discriminatorOf(schema) ? [schema, ...inner] : inner;
}

/** Those with a discriminator, the most general first. */
export function ancestorsOf(schema: Schema, seen = new Set([schema])): Schema[] {
  return schema.allOf.flatMap((parent) => {
    if (seen.has(parent)) return [];
    const above = ancestorsOf(parent, seen.add(parent));
    return discriminatorOf(parent) ? [...above, parent] : above;
  });
}
