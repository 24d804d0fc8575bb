import {
  defaultFieldResolver,
  GraphQLError,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isIntrospectionType,
  isObjectType,
  responsePathAsArray,
} from "graphql";
import { isPromise } from "../../runtime/is-promise.js";

type Path = readonly (string | number)[];

/**
 * Makes each error's path say where the error is. Stitching leaves out the indexes of lists in what
 * it merges, or gives those of another item, and the forwarder finds an error's null by its path.
 */
export function locateErrors(schema: GraphQLSchema): void {
  const types = Object.values(schema.getTypeMap()).filter(isObjectType);
  for (const type of types.filter((each) => !isIntrospectionType(each))) {
    for (const field of Object.values(type.getFields())) {
      const resolve = field.resolve ?? defaultFieldResolver;
      field.resolve = (parent, args, context, info) => {
        try {
          return located(resolve(parent, args, context, info), info, []);
        } catch (thrown) {
          throw located(thrown, info, []);
        }
      };
    }
  }
}

function located(value: unknown, info: GraphQLResolveInfo, indexes: Path): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (isPromise(value)) {
    return value.then(
      (result) => located(result, info, indexes),
      (thrown) => Promise.reject(located(thrown, info, indexes)),
    );
  }
  if (Array.isArray(value)) return value.map((item, at) => located(item, info, [...indexes, at]));
  const claimed = value instanceof Error && (value as GraphQLError).path;
  if (!Array.isArray(claimed)) return value;
  const actual = [...responsePathAsArray(info.path), ...indexes];
  const path = [...actual, ...pathBelow(claimed, actual)];
  return new GraphQLError((value as Error).message, { path, originalError: value as Error });
}

/** The rest of the path of an error that arose further down, in a subschema. */
function pathBelow(claimed: Path, actual: Path): Path {
  let at = 0;
  for (const name of actual.filter((step) => typeof step === "string")) {
    while (typeof claimed[at] === "number") at++;
    if (claimed[at++] !== name) return [];
  }
  const isItem = typeof actual.at(-1) === "number";
  while (isItem && typeof claimed[at] === "number") at++;
  return claimed.slice(at);
}
