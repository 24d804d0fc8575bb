import {
  type ConstValueNode,
  GraphQLInputObjectType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isSpecifiedScalarType,
} from "graphql";
import { numberAsWritten, stringifyJson } from "../../common/json.js";
import { coerceVariables } from "../../server/document/coerce-variables.js";
import { hasLongNumber } from "../../server/document/long-numbers.js";
import type { Operation } from "../../server/document/operation.js";
import { hasWrittenNumbers, withWrittenNumbers } from "../../server/document/written-numbers.js";
import type { Limits } from "../../server/limits.js";
import type { Memory } from "../../server/memory/memory-account.js";
import type { Variables } from "./conditions.js";

/** By name: a variable's JSON as JavaScript prints it, and with its numbers as they were written. */
type Spellings = Map<string, { readonly printed: string; readonly written: string }>;

const spellingsOf = new WeakMap<Variables, Spellings>();

/** The JSON that a subgraph gets for a variable. A custom scalar's numbers keep their text. */
export function sentVariableText(variables: Variables, name: string): string {
  const printed = stringifyJson(variables[name]);
  const spelling = spellingsOf.get(variables)?.get(name);
  // They differ if a plugin has changed the value.
  return spelling?.printed === printed ? spelling.written : printed;
}

/** Coerces variables to plain values, and notes for `sentVariableText` what that loses. */
export class VariableCoercer {
  private readonly hasUnusualDefaults: boolean;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly limits: Limits,
  ) {
    this.hasUnusualDefaults = Object.values(schema.getTypeMap())
      .flatMap((type) =>
        type instanceof GraphQLInputObjectType ? Object.values(type.getFields()) : [],
      )
      .some(({ type, astNode }) => !isBuiltIn(type) && isUnusual(astNode?.defaultValue));
  }

  /** Throws a `Refusal`. */
  coerce(operation: Operation, raw: Variables | undefined, memory?: Memory): Variables {
    const { schema, limits } = this;
    const variables = coerceVariables(schema, operation, raw, limits, { memory });
    if (!this.mayLoseText(operation, raw)) return variables;

    const printedTexts = Object.keys(variables).map((name) => stringifyJson(variables[name]));
    const spellings: Spellings = new Map();
    withWrittenNumbers(raw, () => {
      const exact = coerceVariables(schema, operation, raw, limits, {
        memory,
        readDefault: numberAsWritten,
      });
      Object.keys(variables).forEach((name, index) => {
        const [printed, written] = [printedTexts[index] as string, stringifyJson(exact[name])];
        if (written !== printed) spellings.set(name, { printed, written });
      });
    });
    if (spellings.size > 0) spellingsOf.set(variables, spellings);
    return variables;
  }

  private mayLoseText({ definition }: Operation, raw: Variables | undefined): boolean {
    const { variableDefinitions } = definition;
    if (!variableDefinitions?.length) return false;
    return (
      this.hasUnusualDefaults ||
      hasWrittenNumbers(raw) ||
      variableDefinitions.some(({ defaultValue }) => isUnusual(defaultValue))
    );
  }
}

function isBuiltIn(type: GraphQLType): boolean {
  return isSpecifiedScalarType(getNamedType(type));
}

function isUnusual(literal: ConstValueNode | undefined): boolean {
  return literal !== undefined && hasLongNumber(literal, numberAsWritten);
}
