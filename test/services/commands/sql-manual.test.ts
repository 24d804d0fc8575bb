import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileStrictly, subgraphWith } from "../../generator/project.js";
import { ROOT } from "../../support/checkout.js";
import { sennit, startSennit } from "../../support/cli.js";
import { clientOf } from "../../support/graph.js";

const page = readFileSync(join(ROOT, "docs/sql.md"), "utf8");
const [config, schema, , create, list, hooks, relaunch, wholeMutation] = [
  ...page.matchAll(/```\w+\n(.*?)```/gs),
].map(([, code]) => code!);

const RESOLVERS = `import type { Resolvers } from "./generated/types.js";
import { type ContextFactory, type Hooks, transaction } from "sennit/subgraph";
import { resolvers as relaunch } from "./relaunch.js";
import { database } from "./tables.js";

export interface Context { shop: string }
export const context: ContextFactory<Context> = ({ headers }) => ({ shop: String(headers.shop) });

${wholeMutation}
export const resolvers: Resolvers = {
  Mutation: relaunch.Mutation,
  Query: { count: async () => (await database.selectFrom("products").select("id").execute()).length },
  Product: { label: ({ shop, sku }) => \`\${shop}/\${sku}\` },
};`;

const CHECKS = `import { tablesOf } from "sennit/subgraph";
import type { Tables } from "./generated/sql.js";
import type { Resolvers } from "./generated/types.js";

export const finders: Resolvers["Entity"] = { findManyProductBySku: (keys) => keys.map(() => null) };
export async function slips(call: Parameters<typeof tablesOf>[0]) {
  const { Review } = tablesOf<Tables>(call);
  const stars: number = (await Review.create({ stars: 5, productId: "1" })).stars;
  // @ts-expect-error Values have their columns' types.
  await Review.update({ id: "1" }, { stars: String(stars) });
  // @ts-expect-error And their names.
  await Review.create({ strs: 5 });
}
export const wrong: Tables[] = [
  // @ts-expect-error A row filter names columns.
  { Product: { rowFilter: () => ({ shpo: { eq: "a" } }) } },
  // @ts-expect-error Its values have the column's type.
  { Review: { rowFilter: () => ({ stars: { eq: "5" } }) } },
  // @ts-expect-error So have a hook's.
  { Review: { beforeCreate: () => ({ stars: "5" }) } },
  // @ts-expect-error A row has only columns.
  { Review: { afterDelete: ({ row }) => void row.product } },
  // @ts-expect-error This type has no table.
  { User: {} },
];`;

test("the docs' subgraph needs no stubs, is typed, and runs from the command line", async () => {
  const subgraph = subgraphWith({ "subgraph.yaml": config!, "schema.graphql": schema! });
  const options = { cwd: subgraph.folder, env: { DATABASE_URL: "" } };
  expect((await subgraph.generate()).stubs).toEqual([]);

  const plan = await sennit(["db", "plan"], options);
  expect(plan).toMatchObject({ status: 0, stderr: "" });
  expect(plan.stdout).toContain(
    'create index "reviews__product_id_idx" on "reviews" ("product_id");',
  );
  expect(existsSync(join(subgraph.folder, "data.sqlite"))).toBe(false);
  expect(await sennit(["db", "apply"], options)).toEqual({ ...plan, stderr: "Applied.\n" });

  const pull = (file: string) =>
    sennit(["db", "pull", "--table", "products,reviews", "--output", file], options);
  expect((await pull("schema.graphql")).status).toBe(1);
  expect(subgraph.read("schema.graphql")).toBe(schema);
  await pull("pulled.txt");
  expect(subgraph.read("pulled.txt")).toContain(
    '@relation(fields: ["productId"], onDelete: CASCADE)',
  );

  subgraph.write("subgraph.yaml", `${config}    hooks: tables.ts\ncontext: ./resolvers.js#Context`);
  subgraph.write(
    "more.graphql",
    "type Query { count: Int! } type Mutation { relaunch(sku: String!, as: String!): Product } extend type Product { label: String! @tsField(resolver: true) }",
  );
  subgraph.write("tables.ts", hooks!);
  subgraph.write("resolvers.ts", RESOLVERS);
  subgraph.write(
    "relaunch.ts",
    relaunch!.replace("resolvers: Resolvers", 'resolvers: Pick<Resolvers, "Mutation">'),
  );
  subgraph.write("checks.ts", CHECKS);
  await subgraph.generate();
  expect(await compileStrictly(subgraph.folder)).toBe("");

  const [url] = await startSennit(["serve", "--port", "0"], options).printed(/http:[^"]+/);
  const { query } = clientOf(url);
  const north = { shop: "north" };
  expect(await query(create!, {}, north)).toEqual({ data: { createProduct: { id: "1" } } });
  expect(await query(list!, {}, north)).toEqual({
    data: { products: [{ sku: "rope", reviews: [] }] },
  });
  expect(await query(list!, {}, { shop: "south" })).toEqual({ data: { products: [] } });
  expect(await query("{ count product(id: 1) { label } }", {}, north)).toEqual({
    data: { count: 1, product: { label: "north/rope" } },
  });
  expect(
    await query('mutation { relaunch(sku: "rope", as: "cord") { label } }', {}, north),
  ).toEqual({
    data: { relaunch: { label: "north/cord" } },
  });
});
