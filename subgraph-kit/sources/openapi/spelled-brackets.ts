import type { GraphQLSchema } from "graphql";

const SPELLED_NAME = /[\w*]*SQUARE_BRACE[\w*]*/g;

/**
 * Whether a user's files name a field or an argument as version 0.1 did, such as
 * `ids_LEFT_SQUARE_BRACE__RIGHT_SQUARE_BRACE_` for `ids[]`. Then their clients do too.
 *
 * @param schema With the short names. Its types and root fields may still spell brackets out.
 */
export function usesSpelledBrackets(written: string, schema: GraphQLSchema): boolean {
  const used = written.match(SPELLED_NAME) ?? [];
  if (used.length === 0) return false;
  const known = Object.values(schema.getTypeMap()).flatMap((type) => [
    type.name,
    ...Object.keys("getFields" in type ? type.getFields() : {}),
    ...("getValues" in type ? type.getValues().map(({ name }) => name) : []),
  ]);
  return used.some((name) => {
    const pattern = new RegExp(`^${name.replace(/\*+/g, "\\w*")}$`);
    return !known.some((each) => pattern.test(each));
  });
}
