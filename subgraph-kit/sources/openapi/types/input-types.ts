import {
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull,
} from "graphql";
import { isJsonObject } from "../../../../common/json.js";
import { remember } from "../../../../common/remember.js";
import { textOf } from "../../services/forwarding/values.js";
import { type Json, ownValue } from "../document/read-document.js";
import { badInput } from "../http/errors.js";
import { distinctNames } from "../shapes/names.js";
import { EXTRAS_FIELD, hasExtras, type Property, propertiesOf } from "../shapes/properties.js";
import type { Model } from "../shapes/read-model.js";
import { isSame, type ObjectShape, type Shape, type UnionShape } from "../shapes/shape.js";
import type { LeafTypes } from "./leaf-types.js";

interface InputObject {
  readonly properties: readonly Property[];
  readonly extrasField: string | undefined;
}

/** The type of an argument for each shape, and the way back from its values to the API's. */
export class InputTypes {
  readonly known = new Map<ObjectShape | UnionShape, GraphQLInputObjectType>();
  private readonly objects = new Map<ObjectShape, InputObject>();
  private readonly choices = new Map<UnionShape, Map<string, Shape>>();

  constructor(
    private readonly model: Model,
    private readonly leaves: LeafTypes,
  ) {}

  of(given: Shape): GraphQLInputType {
    const shape = this.asInput(given);
    if (shape.kind === "list") return new GraphQLList(this.of(shape.item));
    if (shape.kind === "scalar" || shape.kind === "enum") return this.leaves.of(shape);
    return remember(this.known, shape, () => {
      const { inputName: name, description } = shape;
      const fields = (): Record<string, GraphQLInputFieldConfig> =>
        Object.fromEntries(
          shape.kind === "object"
            ? this.fieldsOf(shape)
            : [...this.choicesOf(shape)].map(([key, each]) => [key, { type: this.of(each) }]),
        );
      return new GraphQLInputObjectType({ name, description, fields });
    });
  }

  /** An argument's value with the API's names, and without the wrappers of a `oneOf`. */
  toApi(given: Shape, value: unknown): unknown {
    const shape = this.asInput(given);
    if (value === null || value === undefined || shape.kind === "enum") return value;
    // A `BigInt` comes as a number, but some APIs have their 64-bit integers in strings.
    if (shape.kind === "scalar")
      return shape.isText && shape.name === "BigInt" ? textOf(value) : value;
    if (shape.kind === "list") return (value as unknown[]).map((v) => this.toApi(shape.item, v));
    if (shape.kind === "object") return this.objectToApi(shape, value as Json);
    const choices = this.choicesOf(shape);
    const [chosen, second] = Object.entries(value).filter(([, each]) => each !== null);
    if (chosen && !second) return this.toApi(choices.get(chosen[0]) as Shape, chosen[1]);
    const names = [...choices.keys()].join(", ");
    throw badInput(`"${shape.inputName}" takes exactly one of its fields: ${names}.`);
  }

  private objectToApi(shape: ObjectShape, value: Json): Json {
    const { properties, extrasField } = this.objectOf(shape);
    const extras = (extrasField && ownValue(value, extrasField)) ?? {};
    if (!isJsonObject(extras)) throw badInput(`"${extrasField}" takes an object.`);
    // Otherwise it would be a way around `hide`.
    const named = properties.find(({ name }) => Object.hasOwn(extras, name));
    if (named) throw badInput(`"${named.name}" cannot be given in "${extrasField}".`);
    const entries = properties
      .filter(({ field }) => Object.hasOwn(value, field))
      .map(({ name, field, shape }) => [name, this.toApi(shape, value[field])]);
    return Object.fromEntries([...entries, ...Object.entries(extras)]);
  }

  private asInput(shape: Shape): Shape {
    const isJson = shape.kind === "object" ? shape.isOpen : "takesJson" in shape;
    if (isJson) return this.model.shapes.json;
    if (shape.kind !== "union") return shape;
    const [only, second] = this.choicesOf(shape).values();
    return only && !second ? only : shape;
  }

  private fieldsOf(shape: ObjectShape): [string, GraphQLInputFieldConfig][] {
    const { properties, extrasField } = this.objectOf(shape);
    const fields = properties.map((property): [string, GraphQLInputFieldConfig] => {
      const type = this.of(property.shape);
      const isNonNull = property.isRequired && !this.requires(property.shape, shape);
      // It has no default: the API applies its own, and sent with a PATCH, one would overwrite what is stored.
      const { field, description } = property;
      return [field, { type: isNonNull ? new GraphQLNonNull(type) : type, description }];
    });
    if (!extrasField) return fields;
    const description = "Any other properties, as an object.";
    return [...fields, [extrasField, { type: this.of(this.model.shapes.json), description }]];
  }

  /** GraphQL refuses an input that requires itself, at whatever depth. */
  private requires(shape: Shape, wanted: ObjectShape, seen = new Set<Shape>()): boolean {
    if (shape.kind !== "object" || seen.has(shape)) return false;
    seen.add(shape);
    const required = this.objectOf(shape).properties.filter(({ isRequired }) => isRequired);
    return shape === wanted || required.some((each) => this.requires(each.shape, wanted, seen));
  }

  private objectOf(shape: ObjectShape): InputObject {
    return remember(this.objects, shape, () => {
      const outline = this.model.subtypes.widened(shape);
      const extrasField = hasExtras(outline) ? EXTRAS_FIELD : undefined;
      const taken = extrasField ? [extrasField] : [];
      return { properties: propertiesOf(this.model.shapes, shape, outline, taken), extrasField };
    });
  }

  /** Each is a field that is named after its type. */
  private choicesOf(union: UnionShape): Map<string, Shape> {
    return remember(this.choices, union, () => {
      const all = union.members.map(({ shape }) => this.asInput(shape));
      const distinct = all.filter((a, index) => all.findIndex((b) => isSame(a, b)) === index);
      const names = distinctNames(distinct, (shape) => String(this.of(shape)));
      return new Map([...names].map(([shape, name]) => [name, shape]));
    });
  }
}
