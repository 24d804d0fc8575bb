// Stands in for the team's two services. Real ones would be a schema and an executor each.
import { makeExecutableSchema } from "@graphql-tools/schema";

const BOOKS = [
  { isbn: "1", title: "Knots", authorId: "a", price: 20 },
  { isbn: "2", title: "Splices", authorId: "b", price: 20 },
  { isbn: "3", title: "Braids", authorId: "a", price: 20 },
];

const AUTHORS = [
  { id: "a", name: "Ada" },
  { id: "b", name: "Bo" },
];

export const catalogSchema = makeExecutableSchema({
  typeDefs: `
    type Query { books: [Book!]!  booksByIsbn(isbns: [ID!]!): [Book]! }
    type Book { isbn: ID!  title: String!  authorId: ID!  price: Int }`,
  resolvers: {
    Query: {
      books: () => BOOKS,
      booksByIsbn: (_root, { isbns }: { isbns: string[] }) =>
        isbns.map((isbn) => BOOKS.find((book) => book.isbn === isbn)),
    },
  },
});

export const authorsSchema = makeExecutableSchema({
  typeDefs: `
    type Query { author(id: ID!): Author  authorsByIds(ids: [ID!]!): [Author]! }
    type Author { id: ID!  name: String! }`,
  resolvers: {
    Query: {
      author: (_root, { id }) => AUTHORS.find((author) => author.id === id),
      authorsByIds: (_root, { ids }: { ids: string[] }) =>
        ids.map((id) => AUTHORS.find((author) => author.id === id)),
    },
  },
});
