import {
  type GraphQLFieldConfig,
  GraphQLID,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  getNullableType,
  isNonNullType,
} from "graphql";
import { remember } from "../../../../common/remember.js";
import { ownValue } from "../document/read-document.js";
import type { ApiContext } from "../http/call.js";
import { claim } from "../shapes/names.js";
import { EXTRAS_FIELD, hasExtras, type Property, propertiesOf } from "../shapes/properties.js";
import type { Model } from "../shapes/read-model.js";
import { isLeaf, type ObjectShape, type Shape } from "../shapes/shape.js";
import type { Parent, ValueReader } from "./read-value.js";

export type Field = GraphQLFieldConfig<Parent, ApiContext>;
export type Fields = Record<string, Field>;

export const DEPRECATED = "deprecated";

/** The fields of object types and interfaces. */
export class ObjectFields {
  /** The fields that links add. */
  readonly links = new Map<ObjectShape, Fields>();
  private readonly known = new Map<ObjectShape, Fields>();
  private readonly entries = new Map<Shape, GraphQLObjectType>();

  constructor(
    private readonly model: Model,
    private readonly reader: ValueReader,
    private readonly typeOf: (shape: Shape) => GraphQLOutputType,
  ) {}

  ofObject(shape: ObjectShape): Fields {
    return remember(this.known, shape, () => {
      const { subtypes, shapes } = this.model;
      const interfaces = subtypes.interfacesOf(shape);
      const links = Object.assign(
        {},
        ...[...interfaces, shape].map((each) => this.links.get(each)),
      );
      const outline = subtypes.of(shape)[0] ? shape.outline : subtypes.widened(shape);
      const taken = [...Object.keys(links), ...(hasExtras(outline) ? [EXTRAS_FIELD] : [])];
      const properties = propertiesOf(shapes, shape, outline, taken);
      const inherited = interfaces.flatMap((each) => propertiesOf(shapes, each, each.outline));
      const fields = properties.map((own) => {
        // A subtype may narrow a string to a constant, but GraphQL wants the interface's type.
        const general = inherited.find(({ name, shape }) => name === own.name && isLeaf(shape));
        return [own.field, this.fieldFor({ ...own, shape: general?.shape ?? own.shape })];
      });
      const whole: Field = { type: this.typeOf(shapes.json), resolve: ({ value }) => value };
      const extras = shapes.ofSlot(outline.extras, `${shape.name}_${EXTRAS_FIELD}`);
      return {
        ...(shape.isOpen && { JSON: whole }),
        ...Object.fromEntries(fields),
        ...(hasExtras(outline) && { [EXTRAS_FIELD]: this.extrasField(extras, properties) }),
        ...links,
      };
    });
  }

  /** Those that every subtype has with the same type. */
  ofInterface(shape: ObjectShape): Fields {
    const subtypes = this.model.subtypes.of(shape).map((each) => this.ofObject(each));
    const entries = Object.entries(this.ofObject(shape)).flatMap(([name, field]) => {
      const type = getNullableType(field.type);
      const theirs = subtypes.map((fields) => (ownValue(fields, name) as Field | undefined)?.type);
      if (theirs.some((each) => String(getNullableType(each)) !== String(type))) return [];
      return [[name, theirs.every(isNonNullType) ? field : { ...field, type }]];
    });
    return Object.fromEntries(entries);
  }

  private fieldFor({ name, shape, description, isPresent, isDeprecated }: Property): Field {
    const type = this.typeOf(shape);
    return {
      type: isPresent ? new GraphQLNonNull(type) : type,
      description,
      deprecationReason: isDeprecated ? DEPRECATED : undefined,
      resolve: ({ value, call }) => this.reader.read(shape, ownValue(value, name), call),
    };
  }

  /** Objects come as a list of entries, and anything else as one `JSON` object. */
  private extrasField(shape: Shape, properties: readonly Property[]): Field {
    const named = new Set(properties.map(({ name }) => name));
    const entriesOf = ({ value }: Parent): [string, unknown][] =>
      Object.entries(value as object).filter(([name]) => !named.has(name));
    if (shape.kind !== "object") {
      const type = this.typeOf(this.model.shapes.json);
      return { type, resolve: (parent) => Object.fromEntries(entriesOf(parent)) };
    }
    const entry = remember(this.entries, shape, () => {
      const name = claim(this.model.shapes.typeNames, `${shape.name}_entry`);
      const fields = {
        key: { type: new GraphQLNonNull(GraphQLID) },
        value: { type: this.typeOf(shape) },
      };
      return new GraphQLObjectType({ name, fields });
    });
    return {
      type: new GraphQLList(entry),
      resolve: (parent) =>
        entriesOf(parent).map(([key, item]) => ({
          key,
          value: this.reader.read(shape, item, parent.call),
        })),
    };
  }
}
