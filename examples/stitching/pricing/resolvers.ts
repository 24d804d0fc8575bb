import type { Resolvers } from "./generated/types.js";

const BOOKS = [
  { isbn: "1", price: 9 },
  { isbn: "2", price: 8 },
  { isbn: "3", price: 25 },
];

export const resolvers: Resolvers = {
  Query: {
    bargains: () => BOOKS.filter(({ price }) => price < 10),
  },
  Entity: {
    findBookByIsbn: ({ isbn }) => BOOKS.find((book) => book.isbn === isbn),
  },
};
