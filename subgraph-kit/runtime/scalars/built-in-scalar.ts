import { createRequire } from "node:module";
import type { GraphQLScalarType } from "graphql";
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
      return withSqlTimes(library().GraphQLDateTimeISO);
    case "UUID":
      return library().GraphQLUUID;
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

/** Loaded on demand, since it is large. It is required because `buildSubgraph` is synchronous. */
function library(): typeof import("graphql-scalars") {
  // Bundlers follow only a plain `require`.
  if (typeof require === "function") return require("graphql-scalars");
  return createRequire(import.meta.url)("graphql-scalars");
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
