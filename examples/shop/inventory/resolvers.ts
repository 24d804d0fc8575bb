import type { Resolvers, Variant } from "./generated/types.js";

const FREE_SHIPPING_FROM = 10_000;

const stock: Variant[] = [
  { product: { upc: "1" }, size: "10 m", inStock: 14 },
  { product: { upc: "1" }, size: "30 m", inStock: 3 },
  { product: { upc: "2" }, size: "small", inStock: 5 },
  { product: { upc: "3" }, size: "6 mm", inStock: 120 },
  { product: { upc: "3" }, size: "8 mm", inStock: 0 },
];

export const resolvers: Resolvers = {
  Product: {
    // The gateway fetches the price and the weight from the products subgraph first.
    shippingEstimate: (_product, _args, _context, { requires }) =>
      requires.price >= FREE_SHIPPING_FROM ? 0 : 300 + Math.ceil(requires.weight / 2),
    // Clients get the products subgraph's value until the label is on. shadow.yaml compares the two.
    leadTime: ({ upc }) => (stock.some((row) => row.product.upc === upc && !row.inStock) ? 10 : 2),
  },
  Entity: {
    // A compound key keeps its shape.
    // Return the rows that exist, in any order, as WHERE … IN does. Sennit matches them by key.
    findManyVariantByProductUpcAndSize: (keys) =>
      stock.filter((row) =>
        keys.some((key) => key.product.upc === row.product.upc && key.size === row.size),
      ),
  },
};
