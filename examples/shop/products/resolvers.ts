import { catalog, productsByUpc } from "./catalog.js";
import type { Resolvers } from "./generated/types.js";

export const resolvers: Resolvers = {
  Query: {
    topProducts: (_root, { first }) => catalog.slice(0, Math.max(first, 0)),
  },
  Product: {
    // The model does not supply these fields, so the compiler asks for them.
    leadTime: () => 2,
    variants: (product) => product.sizes.map((size) => ({ product, size })),
  },
  Entity: {
    // A multi finder gets every key of a request, and returns the rows that exist, in any order.
    findManyProductByUpc: (keys) =>
      catalog.filter((row) => keys.some(({ upc }) => upc === row.upc)),
    // It may also give one item for each key, in order.
    findManyVariantByProductUpcAndSize: (keys) =>
      keys.map(({ product: { upc }, size }) => {
        const product = productsByUpc.get(upc);
        return product?.sizes.includes(size) ? { product, size } : null;
      }),
  },
};
