import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLScalarType,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  valueFromAST,
  valueFromASTUntyped,
} from "graphql";
import { RawNumber } from "../../../common/json.js";
import { messageOf } from "../../../common/message-of.js";
import type { Problem } from "../../../common/problem.js";
import { failOn, problemAt } from "../../schema/schema-error.js";
import type { Field } from "../field-resolver.js";
import type { ResolverMap } from "../resolver-map.js";
import { builtInScalar, type ScalarFunctions } from "./built-in-scalar.js";
import { introspectAnyDefault } from "./introspect-any-default.js";

/** Gives scalars their functions and enums their internal values. Throws an `InputError`. */
export function installLeafTypes(schema: GraphQLSchema, resolvers: ResolverMap): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (isScalarType(type) && !isSpecifiedScalarType(type)) installScalar(type, resolvers);
    for (const value of isEnumType(type) ? type.getValues() : []) {
      const internal = resolvers.get(type.name, value.name);
      if (internal !== undefined) value.value = internal;
    }
  }
  const fields = Object.values(schema.getTypeMap()).flatMap((type) =>
    isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [],
  );
  const args = [...fields, ...schema.getDirectives()].flatMap((each) => each.args);
  const readable = resolvers.whole("Password") ? [] : fields.flatMap(findReadablePassword);
  failOn([...parseDefaultsAgain(args, new Set()), ...readable]);
}

/** The functions are copied, so they may come from a scalar of another copy of graphql. */
function installScalar(type: GraphQLScalarType, resolvers: ResolverMap): void {
  const own = resolvers.whole(type.name) as ScalarFunctions | undefined;
  const functions = own ?? builtInScalar(type.name);
  if (!functions) return;
  const parse = functions.parseValue?.bind(functions) ?? type.parseValue;
  const serialize = functions.serialize?.bind(functions) ?? type.serialize;
  type.serialize = (value) => {
    try {
      return serialize(value);
    } catch (cause) {
      // A `GraphQLError` would pass every server's mask, and it often quotes the value.
      throw new TypeError(messageOf(cause), { cause });
    }
  };
  // A user's parser gets a number that a double would change as its digits.
  type.parseValue = own?.parseValue
    ? (value) => parse(value instanceof RawNumber ? value.text : value)
    : parse;
  type.parseLiteral =
    functions.parseLiteral?.bind(functions) ??
    ((node, variables) => parse(valueFromASTUntyped(node, variables)));
}

/** The schema read its default values before the parsers were there. */
function parseDefaultsAgain(
  inputs: readonly (GraphQLArgument | GraphQLInputField)[],
  done: Set<unknown>,
): Problem[] {
  return inputs.flatMap((input) => {
    const type = getNamedType(input.type);
    const isNew = isInputObjectType(type) && !done.has(type);
    done.add(type);
    const problems = isNew ? parseDefaultsAgain(Object.values(type.getFields()), done) : [];
    const node = input.astNode?.defaultValue;
    if (!node) return problems;
    input.defaultValue = valueFromAST(node, input.type);
    if (typeof input.defaultValue === "object") introspectAnyDefault();
    if (input.defaultValue !== undefined) return problems;
    return [...problems, problemAt(node, `The default of "${input.name}" is not a valid ${type}.`)];
  });
}

function findReadablePassword({ name, type, astNode }: Field): Problem[] {
  const named = getNamedType(type);
  if (!isScalarType(named) || named.name !== "Password") return [];
  return [problemAt(astNode?.type, `"${name}" returns a Password, which is only for inputs.`)];
}
