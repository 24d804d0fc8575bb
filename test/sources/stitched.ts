import { delegateToSchema } from "@graphql-tools/delegate";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { stitchingDirectives } from "@graphql-tools/stitching-directives";
import { RenameObjectFields, RenameTypes } from "@graphql-tools/wrap";
import { execute, GraphQLError, getOperationAST, subscribe } from "graphql";
import { onTestFinished, vi } from "vitest";
import { serveSources } from "./services.js";

const { allStitchingDirectivesTypeDefs, stitchingDirectivesTransformer } = stitchingDirectives();

/** A module that gives these options, which stay in the test's own process. */
export function moduleFor(options: unknown) {
  vi.stubGlobal("stitchedInTest", options);
  onTestFinished(() => void vi.unstubAllGlobals());
  return { "gateway.js": "export default async () => globalThis.stitchedInTest;" };
}

export function serveStitched(options: unknown, settings = {}, files = {}) {
  const sources = { stitching: { legacy: { module: "gateway.js", ...settings } } };
  return serveSources(sources, { ...moduleFor(options), ...files });
}

/** A subschema behind an executor that notes each call, and answers in JSON as a remote one does. */
export function remote(name: string, calls: string[], typeDefs: string, resolvers: any) {
  const schema = makeExecutableSchema({
    typeDefs: [allStitchingDirectivesTypeDefs, typeDefs],
    resolvers,
  });
  const executor = async ({ document, variables, context }: any) => {
    calls.push(name);
    const args = { schema, document, variableValues: variables, contextValue: context };
    if (getOperationAST(document)?.operation === "subscription") return subscribe(args);
    return JSON.parse(JSON.stringify(await execute(args)));
  };
  return { schema, executor: executor as any };
}

/** Products 1 to 1000. `stock` lacks 3, and only `stock` has "old". */
export function shop() {
  const calls: string[] = [];
  const state = { stock: 5 };
  const product = (id: string) =>
    Number(id) <= 1000 ? { id, sku: `s${id}`, name: `Item ${id}`, code: `C${id}` } : null;

  const catalog = {
    ...remote(
      "catalog",
      calls,
      `type Query { product(id: ID!): Item  products(ids: [ID!]!): [Item]!  bySku(skus: [ID!]!): [Item]! }
       type Mutation { sell(id: ID!): Item }
       type Subscription { sold(id: ID!): Item }
       "Not the canonical one"
       type Item { id: ID!  sku: ID!  title: String  code: String!  price(times: Int = 1): Int!  viewer: String  risky: String }`,
      {
        Query: {
          product: (_: any, { id }: any) => product(id),
          products: (_: any, { ids }: any) => ids.map(product),
          bySku: (_: any, { skus }: any) => skus.map((sku: string) => product(sku.slice(1))),
        },
        Mutation: { sell: (_: any, { id }: any) => state.stock-- && product(id) },
        Subscription: {
          sold: {
            async *subscribe(_: any, { id }: any) {
              if (id === "no") throw new GraphQLError("Not yours.");
              for (const stock of [4, 3]) {
                state.stock = stock;
                yield { sold: product(id) };
              }
            },
          },
        },
        Item: {
          title: ({ name }: any) => name,
          price: ({ id }: any, { times }: any) => Number(id) * 10 * times,
          viewer: (_: any, __: any, context: any) => context.user,
          risky: ({ id }: any) =>
            id === "2"
              ? new GraphQLError("No.", { extensions: { code: "NOPE", stacktrace: ["x"] } })
              : "fine",
        },
      },
    ),
    transforms: [
      new RenameTypes((name) => (name === "Item" ? "Product" : name)),
      new RenameObjectFields((_type, field) => (field === "title" ? "name" : field)),
    ],
    merge: {
      Product: {
        entryPoints: [
          {
            selectionSet: "{ id }",
            fieldName: "products",
            key: ({ id }: any) => id,
            argsFromKeys: (ids: any) => ({ ids }),
          },
          {
            selectionSet: "{ sku }",
            fieldName: "bySku",
            key: ({ sku }: any) => sku,
            argsFromKeys: (skus: any) => ({ skus }),
          },
        ],
      },
    },
  };
  const stock = remote(
    "stock",
    calls,
    `type Query { stocks(ids: [ID!]!): [Product]! @merge(keyField: "id") }
     "What we sell" type Product @canonical { id: ID!  stock: Int }`,
    {
      Query: {
        stocks: (_: any, { ids }: any) =>
          ids.map((id: string) =>
            id === "old" || (id !== "3" && product(id)) ? { id, stock: state.stock } : null,
          ),
      },
    },
  );
  const shipping = remote(
    "shipping",
    calls,
    `input Parcel { id: ID!  price: Int! }
     type Query { parcels(keys: [Parcel!]!): [Product]! @merge }
     type Product @key(selectionSet: "{ id }") { id: ID!  postage: Int @computed(selectionSet: "{ price }") }`,
    {
      Query: { parcels: (_: any, { keys }: any) => keys },
      Product: { postage: ({ price }: any) => price / 10 + 1 },
    },
  );

  const options = {
    subschemas: [stock, catalog, shipping],
    subschemaConfigTransforms: [stitchingDirectivesTransformer],
    typeDefs: "extend type Product { label: String  next: Product  broken: String }",
    resolvers: {
      Product: {
        label: { selectionSet: "{ name }", resolve: ({ name }: any) => `<${name}>` },
        next: {
          selectionSet: "{ id }",
          resolve: ({ id }: any, _: any, context: any, info: any) =>
            delegateToSchema({
              schema: catalog,
              fieldName: "product",
              operation: "query" as any,
              args: { id: String(Number(id) + 1) },
              context,
              info,
            }),
        },
        broken() {
          throw new Error("The password is hunter2.");
        },
      },
    },
  };
  return { options, calls, state };
}
