import type { GraphQLScalarType } from "graphql";
import { GraphQLDateTimeISO, GraphQLUUID } from "graphql-scalars";
import { jsonOf } from "../../../server/document/long-numbers.js";
import { readTime } from "../../sources/sql/values/time.js";
import { int64Scalar } from "./int64.js";
import { passwordScalar } from "./password.js";

export type ScalarFunctions = Partial<
  Pick<GraphQLScalarType, "serialize" | "parseValue" | "parseLiteral">
>;

/** What a schema gets by declaring a scalar of this name and giving no resolver for it. */
export function builtInScalar(name: string): ScalarFunctions | undefined {
  switch (name) {
    case "DateTime":
      // Unlike the library's `DateTime`, this one gives a string whichever host writes the JSON.
      return withSqlTimes(GraphQLDateTimeISO);
    case "UUID":
      return GraphQLUUID;
    case "JSON":
      // A literal keeps every digit, as a variable does.
      return { parseLiteral: jsonOf };
    case "Int64":
      return int64Scalar;
    case "Password":
      return passwordScalar;
    default:
      return undefined;
  }
}

type Functions = Pick<GraphQLScalarType, "serialize" | "parseValue" | "parseLiteral">;

const DATE_ALONE = /^\d{4}-\d\d-\d\d$/;

/** Lets resolvers return a time or a date as SQL databases print it. One with no zone is in UTC. */
function withSqlTimes(scalar: Functions): Functions {
  const { parseValue, parseLiteral, serialize } = scalar;
  return {
    parseValue,
    parseLiteral,
    serialize(value) {
      const time =
        typeof value === "string" ? readTime(value.replace(DATE_ALONE, "$& 00:00:00")) : undefined;
      return serialize(time ? `${time.text}Z` : value);
    },
  };
}
