import { type GraphQLSchema, isInterfaceType, print, visit } from "graphql";
import { detached, type Signature } from "./signature.js";

/** An operation as GraphOS knows it. */
export interface ApolloOperation {
  /** Its name and signature. GraphOS's history of it goes on only if this is as Apollo's own. */
  readonly key: string;
  readonly fieldsByType: Record<string, { fieldNames: string[]; isInterface: boolean }>;
}

export function apolloOperation(
  { name = "-", document, coordinates }: Signature,
  schema: GraphQLSchema,
): ApolloOperation {
  const bare = visit(document, {
    Field: (node) => ({ ...node, alias: undefined }),
    ListValue: (node) => ({ ...node, values: [] }),
    ObjectValue: (node) => ({ ...node, fields: [] }),
  });
  // Every string is empty by now, so all white space is between tokens.
  const text = print(bare)
    .replace(/\s+/g, " ")
    .replace(/ (?=\W)|(?<=\W) /g, "");

  const fieldsByType: ApolloOperation["fieldsByType"] = Object.create(null);
  for (const coordinate of coordinates.fields) {
    const [type = "", field = ""] = detached(coordinate).split(".");
    fieldsByType[type] ??= { fieldNames: [], isInterface: isInterfaceType(schema.getType(type)) };
    fieldsByType[type].fieldNames.push(field);
  }
  return { key: detached(`# ${name}\n${text}`), fieldsByType };
}
