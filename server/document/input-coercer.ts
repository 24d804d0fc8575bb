import {
  type ConstValueNode,
  GraphQLError,
  GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLLeafType,
  GraphQLList,
  GraphQLNonNull,
  getNamedType,
  isSpecifiedScalarType,
} from "graphql";
import { didYouMean } from "../../common/did-you-mean.js";
import { isJsonObject, numberFromText, RawNumber, type ReadNumber } from "../../common/json.js";
import { messageOf } from "../../common/message-of.js";
import { CONTAINER_BYTES, DICTIONARY_BYTES } from "../memory/json-size.js";
import { hasLongNumber, jsonOf } from "./long-numbers.js";
import type { WorkBudget } from "./work-budget.js";

export type Path = readonly (string | number)[];

/** Hears of each value that does not fit its type. The path is valid only during the call. */
export type OnFault = (path: Path, value: unknown, reason: string) => void;

/** A scalar's parser throws it to keep the value that it refuses out of the message. */
export class InvalidSecret extends GraphQLError {}

/** The specification's input coercion, for JSON in which long numbers are `RawNumber`s. */
export class InputCoercer {
  private readonly path: (string | number)[] = [];

  constructor(
    private readonly budget: WorkBudget,
    private readonly onFault: OnFault,
    /** For the numbers in defaults. */
    private readonly read: ReadNumber = numberFromText,
  ) {}

  /** @param key The value's name or index in whatever holds it. */
  coerce(key: string | number, value: unknown, type: GraphQLInputType): unknown {
    this.path.push(key);
    const coerced = this.value(value, type);
    this.path.pop();
    return coerced;
  }

  /**
   * A default, if graphql-js's own value for it may have rounded a number: one in the literal, or
   * in the default of an input field that the literal leaves out.
   */
  coerceDefault(key: string, literal: ConstValueNode | undefined, type: GraphQLInputType): unknown {
    if (!literal) return undefined;
    const mayRound =
      getNamedType(type) instanceof GraphQLInputObjectType || hasLongNumber(literal, this.read);
    return mayRound ? this.coerce(key, jsonOf(literal, undefined, this.read), type) : undefined;
  }

  // `instanceof`, because graphql-js's predicates are slow to say no outside production mode.
  private value(value: unknown, type: GraphQLInputType): unknown {
    const absent = value === null || value === undefined;
    if (type instanceof GraphQLNonNull) {
      if (!absent) return this.value(value, type.ofType);
      return this.fault(value, `Expected non-nullable type "${type}" not to be null.`);
    }
    if (absent) return null;
    if (type instanceof GraphQLList) {
      this.budget.hold(CONTAINER_BYTES);
      if (!Array.isArray(value)) return [this.value(value, type.ofType)];
      return value.map((item, index) => this.coerce(index, item, type.ofType));
    }
    return type instanceof GraphQLInputObjectType
      ? this.object(value, type)
      : this.leaf(value, type);
  }

  private object(value: unknown, type: GraphQLInputObjectType): unknown {
    if (!isJsonObject(value)) return this.fault(value, `Expected type "${type}" to be an object.`);
    const fields = type.getFields();
    const definitions = Object.values(fields);
    this.budget.spend(definitions.length);
    this.budget.hold(DICTIONARY_BYTES);
    // With no prototype, a field called "constructor" that was left out reads as left out.
    const coerced: Record<string, unknown> = Object.create(null);
    for (const { name, type: fieldType, defaultValue, astNode } of definitions) {
      if (Object.hasOwn(value, name) && value[name] !== undefined) {
        coerced[name] = this.coerce(name, value[name], fieldType);
      } else if (defaultValue !== undefined) {
        coerced[name] = this.coerceDefault(name, astNode?.defaultValue, fieldType) ?? defaultValue;
      } else if (fieldType instanceof GraphQLNonNull) {
        this.fault(value, `Field "${name}" of required type "${fieldType}" was not provided.`);
      }
    }
    for (const name of Object.keys(value)) {
      if (Object.hasOwn(fields, name)) continue;
      const hint = didYouMean(name, Object.keys(fields));
      this.fault(value, `Field "${name}" is not defined by type "${type}".${hint}`);
    }
    if (type.isOneOf && !hasOneValue(coerced)) {
      this.fault(value, `Exactly one key, not null, must be specified for OneOf type "${type}".`);
    }
    return coerced;
  }

  private leaf(value: unknown, type: GraphQLLeafType): unknown {
    try {
      const parsed = type.parseValue(value instanceof RawNumber ? fromRaw(value, type) : value);
      if (parsed !== undefined) return parsed;
    } catch (error) {
      // Objects are never quoted, so one stands in for the value.
      if (error instanceof InvalidSecret) return this.fault({}, error.message);
      return this.fault(value, messageOf(error));
    }
    return this.fault(value, `Expected type "${type.name}".`);
  }

  private fault(value: unknown, reason: string): undefined {
    this.onFault(this.path, value, reason);
    return undefined;
  }
}

function hasOneValue(object: Record<string, unknown>): boolean {
  const values = Object.values(object);
  return values.length === 1 && values[0] !== null;
}

function fromRaw(number: RawNumber, type: GraphQLLeafType): unknown {
  const plain = isSpecifiedScalarType(type) && numberFromText(number.text);
  if (typeof plain === "number") return plain;
  if (type.name === "Float") return Number(number.text);
  if (type.name === "ID" && /^-?\d+$/.test(number.text)) return number.text;
  if (type.name === "ID" || type.name === "Int") {
    throw new TypeError(`${type.name} cannot represent value: ${number.text}`);
  }
  return number;
}
