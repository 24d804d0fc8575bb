import { delegateToSchema, type SubschemaConfig } from "@graphql-tools/delegate";
import type { IStitchSchemasOptions } from "@graphql-tools/stitch";
import { OperationTypeNode } from "graphql";
import { authorsSchema, catalogSchema } from "./subschemas.js";

const catalog: SubschemaConfig = {
  schema: catalogSchema,
  merge: {
    Book: {
      selectionSet: "{ isbn }",
      fieldName: "booksByIsbn",
      key: ({ isbn }) => isbn,
      argsFromKeys: (isbns) => ({ isbns }),
    },
  },
};

const authors: SubschemaConfig = {
  schema: authorsSchema,
  batch: true,
  merge: {
    Author: {
      selectionSet: "{ id }",
      fieldName: "authorsByIds",
      key: ({ id }) => id,
      argsFromKeys: (ids) => ({ ids }),
    },
  },
};

// What the team used to pass to `stitchSchemas`.
const options: IStitchSchemasOptions = {
  subschemas: [catalog, authors],
  typeDefs: "extend type Book { author: Author  label: String }",
  resolvers: {
    Book: {
      author: {
        selectionSet: "{ authorId }",
        resolve: ({ authorId }, _args, context, info) =>
          delegateToSchema({
            schema: authors,
            operation: OperationTypeNode.QUERY,
            fieldName: "author",
            args: { id: authorId },
            context,
            info,
          }),
      },
      label: {
        selectionSet: "{ isbn title }",
        resolve: ({ isbn, title }) => `${title} (${isbn})`,
      },
    },
  },
};

export default options;
