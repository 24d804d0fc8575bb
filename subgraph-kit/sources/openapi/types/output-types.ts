import {
  GraphQLInterfaceType,
  GraphQLList,
  type GraphQLNamedOutputType,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLUnionType,
} from "graphql";
import { remember } from "../../../../common/remember.js";
import { claim } from "../shapes/names.js";
import type { Model } from "../shapes/read-model.js";
import type { ListShape, ObjectShape, Shape, UnionShape } from "../shapes/shape.js";
import type { LeafTypes } from "./leaf-types.js";
import { type Fields, ObjectFields } from "./object-fields.js";
import { type Parent, ValueReader } from "./read-value.js";

/** The type of a result for each shape. */
export class OutputTypes {
  readonly known = new Map<ObjectShape | UnionShape, GraphQLNamedOutputType>();
  readonly reader: ValueReader;
  readonly fields: ObjectFields;
  /** No field may lead to these, so the schema has to be told of them. */
  readonly implementations = new Set<GraphQLObjectType>();
  private readonly concrete = new Map<Shape | string, GraphQLObjectType>();

  constructor(
    private readonly model: Model,
    private readonly leaves: LeafTypes,
  ) {
    this.reader = new ValueReader(model);
    this.fields = new ObjectFields(model, this.reader, (shape) => this.of(shape));
  }

  of(shape: Shape): GraphQLOutputType {
    if (shape.kind === "list") return new GraphQLList(this.of(shape.item));
    if (shape.kind === "scalar" || shape.kind === "enum") return this.leaves.of(shape);
    return remember(this.known, shape, () => {
      const { name, description } = shape;
      const resolveType = (parent: Parent): string => this.concreteOf(parent.shape).name;
      if (shape.kind === "union") {
        const types = (): GraphQLObjectType[] => [...new Set(this.possibleTypesOf(shape))];
        return new GraphQLUnionType({ name, description, resolveType, types });
      }
      if (!this.isInterface(shape)) return this.concreteOf(shape);
      for (const type of this.possibleTypesOf(shape)) this.implementations.add(type);
      const fields = (): Fields => this.fields.ofInterface(shape);
      return new GraphQLInterfaceType({ name, description, resolveType, fields });
    });
  }

  private isInterface(shape: Shape): boolean {
    return shape.kind === "object" && this.model.subtypes.of(shape).length > 0;
  }

  private possibleTypesOf(shape: Shape): GraphQLObjectType[] {
    if (shape.kind === "union") return shape.members.flatMap((m) => this.possibleTypesOf(m.shape));
    const subtypes = shape.kind === "object" ? this.model.subtypes.of(shape) : [];
    return [...subtypes, shape].map((each) => this.concreteOf(each));
  }

  /** An interface has one for the values that are of none of its subtypes. */
  private concreteOf(shape: Shape): GraphQLObjectType {
    if (shape.kind !== "object") return this.containerOf(shape as Exclude<Shape, ListShape>);
    return remember(this.concrete, shape, () => {
      const { subtypes, shapes } = this.model;
      const isOther = this.isInterface(shape);
      const interfaces = [...subtypes.interfacesOf(shape), ...(isOther ? [shape] : [])];
      return new GraphQLObjectType({
        name: isOther ? claim(shapes.typeNames, `${shape.name}_other`) : shape.name,
        description: shape.description,
        interfaces: () => interfaces.map((each) => this.of(each) as GraphQLInterfaceType),
        fields: () => this.fields.ofObject(shape),
      });
    });
  }

  /** A union's members have to be objects. */
  private containerOf(shape: Exclude<Shape, ListShape>): GraphQLObjectType {
    return remember(this.concrete, shape.name, () => {
      const resolve = ({ value, call }: Parent): unknown => this.reader.read(shape, value, call);
      return new GraphQLObjectType({
        name: claim(this.model.shapes.typeNames, `${shape.name}_container`),
        fields: { [shape.name]: { type: this.of(shape), resolve } },
      });
    });
  }
}
