import { rowOf } from "./rows.js";

export const resolvers = {
  Query: { product: (_root, { upc }) => rowOf(upc) },
  Entity: { findManyProductByUpc: async (keys) => keys.map(({ upc }) => rowOf(upc)) },
  Product: { shippingEstimate: (row, _args, _context, { requires }) => requires.weight * row.rate },
};
