import type { Schema } from "@apollo/federation-internals";
import { printSchema } from "graphql";

/** What clients may ask for, as SDL: without federation's own parts, or what is inaccessible. */
export function printApiSchema(supergraph: Schema): string {
  return `${printSchema(supergraph.toAPISchema().toGraphQLJSSchema({ includeDefer: true }))}\n`;
}
