import { __InputValue, type GraphQLArgument, print } from "graphql";

let isInstalled = false;

/**
 * graphql-js throws when a custom scalar's default is an object or a list, which fails the whole
 * introspection. All schemas share its introspection types, so this wraps their one resolver, and
 * gives the default as it was written where there would have been an error.
 */
export function introspectAnyDefault(): void {
  const field = __InputValue.getFields().defaultValue;
  if (isInstalled || !field?.resolve) return;
  isInstalled = true;
  const { resolve } = field;
  field.resolve = (input: GraphQLArgument, ...rest) => {
    try {
      return resolve(input, ...rest);
    } catch (error) {
      const literal = input.astNode?.defaultValue;
      if (literal) return print(literal);
      throw error;
    }
  };
}
