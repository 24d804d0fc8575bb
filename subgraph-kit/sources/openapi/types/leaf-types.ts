import {
  GraphQLEnumType,
  type GraphQLLeafType,
  GraphQLScalarType,
  specifiedScalarTypes,
} from "graphql";
import { remember } from "../../../../common/remember.js";
import type { EnumShape, ScalarShape } from "../shapes/shape.js";

/** The scalars and enums that results and inputs share. No scalar changes a value. */
export class LeafTypes {
  private readonly known = new Map<string, GraphQLLeafType>(
    specifiedScalarTypes.map((type) => [type.name, type]),
  );

  of(shape: ScalarShape | EnumShape): GraphQLLeafType {
    const { name, description } = shape;
    return remember(this.known, name, () => {
      if (shape.kind === "scalar") {
        return new GraphQLScalarType({ name, description, extensions: { isText: shape.isText } });
      }
      const values = [...shape.names].map(([value, member]) => [member, { value }]);
      return new GraphQLEnumType({ name, description, values: Object.fromEntries(values) });
    });
  }
}
