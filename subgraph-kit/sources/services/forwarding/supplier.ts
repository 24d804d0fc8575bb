import {
  type GraphQLNamedType,
  getNamedType,
  isLeafType,
  isObjectType,
  isRequiredArgument,
} from "graphql";
import type { Subgraph } from "../../../schema/subgraph.js";
import type { ExposedService } from "../schema/exposed-service.js";
import type { Exposure, OutputField } from "../schema/exposure.js";
import type { Service } from "../service.js";

/** A service, and the fields of the finished subgraph that are forwarded to it. */
export class Supplier {
  /** The service's field for each `Type.field` of the subgraph. */
  private readonly fields = new Map<string, OutputField>();

  constructor(
    readonly exposed: ExposedService<Service>,
    { schema }: Subgraph,
  ) {
    for (const { name, fields } of exposed.exposure.types.values()) {
      const type = schema.getType(name);
      if (!isObjectType(type)) continue;
      for (const field of Object.values(type.getFields())) {
        const original = fields.get(field.name) as OutputField | undefined;
        if (original && canAnswer(original, field, exposed.exposure)) {
          this.fields.set(`${name}.${field.name}`, original);
        }
      }
    }
  }

  fieldFor(type: Pick<GraphQLNamedType, "name">, field: string): OutputField | undefined {
    return this.fields.get(`${type.name}.${field}`);
  }
}

/** A field that the user has declared again in another shape is the user's to resolve. */
function canAnswer(original: OutputField, field: OutputField, exposure: Exposure): boolean {
  const [theirs, ours] = [getNamedType(original.type), getNamedType(field.type)];
  const depthOf = ({ type }: OutputField): number => String(type).lastIndexOf("[");
  return (
    (isLeafType(theirs) ? isLeafType(ours) : exposure.nameOf(theirs) === ours.name) &&
    depthOf(original) === depthOf(field) &&
    original.args
      .filter(isRequiredArgument)
      .every(({ name }) => field.args.some((each) => each.name === name))
  );
}
