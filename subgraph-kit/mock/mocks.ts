import { type GraphQLSchema, isLeafType, isObjectType } from "graphql";
import { didYouMean } from "../../common/did-you-mean.js";
import { InputError, type Place } from "../../common/problem.js";

// biome-ignore lint/suspicious/noExplicitAny: a mocked schema has no generated types
type MockResolver = (parent: any, args: any, context: any) => unknown;

/** A value, or a resolver. What an object lacks is made up, and so is `undefined`. */
type MockField = MockResolver | string | number | boolean | object | null | undefined;

/** Answers to give in place of made-up ones: by type and field, or a function for a scalar or an enum. */
export type Mocks = Readonly<Record<string, Readonly<Record<string, MockField>> | (() => unknown)>>;

/** A mock under a wrong name would never be used, and nobody would hear of it. */
export function checkMocks(mocks: Mocks, schema: GraphQLSchema, place?: Place): void {
  const faults = Object.entries(mocks).flatMap(([name, mock]) => faultsOf(name, mock, schema));
  if (faults.length > 0) throw new InputError(faults.map((message) => ({ message, place })));
}

function faultsOf(name: string, mock: Mocks[string], schema: GraphQLSchema): string[] {
  const type = schema.getType(name);
  if (isLeafType(type)) {
    return typeof mock === "function" ? [] : [`The mock of "${name}" must be a function.`];
  }
  if (!isObjectType(type)) {
    const hint = type ? "" : didYouMean(name, Object.keys(schema.getTypeMap()));
    return [`The mocked schema has no object type, scalar or enum "${name}".${hint}`];
  }
  if (typeof mock !== "object" || mock === null) {
    return [`The mock of "${name}" must be an object, with a value or a resolver for each field.`];
  }
  const fields = Object.keys(type.getFields());
  return Object.keys(mock)
    .filter((field) => !fields.includes(field))
    .map((field) => `The mocked schema has no "${name}.${field}".${didYouMean(field, fields)}`);
}
