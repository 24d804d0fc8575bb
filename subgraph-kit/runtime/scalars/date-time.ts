import type { GraphQLScalarType } from "graphql";
import { readTime } from "../../sources/sql/values/time.js";

type Functions = Pick<GraphQLScalarType, "serialize" | "parseValue" | "parseLiteral">;

/** Lets resolvers return a time as SQL databases print it. One with no zone is in UTC. */
export function withSqlTimes(scalar: Functions): Functions {
  const { parseValue, parseLiteral, serialize } = scalar;
  return {
    parseValue,
    parseLiteral,
    serialize(value) {
      const time = typeof value === "string" ? readTime(value) : undefined;
      return serialize(time ? `${time.text}Z` : value);
    },
  };
}
