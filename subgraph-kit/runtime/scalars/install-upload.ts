import { GraphQLError, type GraphQLSchema, isScalarType, valueFromASTUntyped } from "graphql";
import { isUpload, type Upload } from "../../../server/uploads/upload.js";

/**
 * Makes the schema's `Upload` scalar take files and nothing else. Another library's parser would
 * know only that library's files, so it is replaced.
 */
export function installUpload(schema: GraphQLSchema): void {
  const type = schema.getType("Upload");
  if (!isScalarType(type)) return;
  type.parseValue = parseUpload;
  type.parseLiteral = (node, variables) => parseUpload(valueFromASTUntyped(node, variables));
}

function parseUpload(value: unknown): Upload {
  if (isUpload(value)) return value;
  throw new GraphQLError("An Upload must be a file of a multipart request.");
}
