import { GraphQLError } from "graphql";
import { isJsonObject, RawNumber } from "../../../../common/json.js";
import type { Call } from "../http/call.js";
import { MemberChooser } from "../shapes/choose-member.js";
import { slotOf } from "../shapes/outline.js";
import type { Model } from "../shapes/read-model.js";
import type { EnumShape, Member, ObjectShape, Shape } from "../shapes/shape.js";

/** What the fields of an object type are resolved on. */
export interface Parent {
  /** Decides its type, where the field's is a union or an interface. */
  readonly shape: Shape;
  readonly value: unknown;
  /** The request that it is part of the answer to. */
  readonly call: Call;
}

/** Turns the API's values into what the executor takes. A wrong one becomes an error in its place. */
export class ValueReader {
  private readonly chooser: MemberChooser;

  constructor(private readonly model: Model) {
    this.chooser = new MemberChooser(model.components);
  }

  read(shape: Shape, value: unknown, call: Call): unknown {
    if (value === null || value === undefined) return null;
    if (shape.kind === "scalar") return value;
    if (shape.kind === "enum") return enumValue(shape, value);
    if (shape.kind !== "list") return this.asParent(shape, value, call);
    if (!Array.isArray(value)) return notAllowed();
    return value.map((item) => this.read(shape.item, item, call));
  }

  /** Also for a scalar, which in a union has an object type around it. */
  asParent(shape: Shape, value: unknown, call: Call): Parent | Error {
    if (shape.kind === "union") {
      const member = this.chooser.choose(shape.members, shape.schema, value);
      return member ? this.asParent(member.shape, value, call) : notAllowed();
    }
    if (shape.kind !== "object") return { shape, value, call };
    if (!isJsonObject(value)) return notAllowed();
    const subtype = this.subtypeOf(shape, value);
    return subtype === shape ? { shape, value, call } : this.asParent(subtype, value, call);
  }

  private subtypeOf(shape: ObjectShape, value: unknown): Shape {
    const subtypes = this.model.subtypes.of(shape);
    if (subtypes.length === 0) return shape;
    const isChoice = shape.schema?.oneOf[0] ?? shape.schema?.anyOf[0];
    const members = [...(isChoice ? [] : [shape]), ...subtypes].flatMap((each): Member[] =>
      each.schema ? [{ shape: each, slot: slotOf(each.schema) }] : [],
    );
    return this.chooser.choose(members, shape.schema, value)?.shape ?? shape;
  }
}

/** Documents list `1` where the API says `"1"` or `1.0`, and the other way round. */
function enumValue({ names }: EnumShape, value: unknown): unknown {
  if (names.has(value)) return value;
  if (typeof value === "object" && !(value instanceof RawNumber)) return notAllowed();
  const text = String(value instanceof RawNumber ? Number(value.text) : value);
  return [...names.keys()].find((each) => String(each) === text) ?? notAllowed();
}

function notAllowed(): Error {
  return new GraphQLError("The document does not allow this value.");
}
