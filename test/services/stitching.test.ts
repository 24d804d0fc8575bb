import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { ROOT } from "../support/checkout.js";
import { sennit, startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";
import { built, packagesOf, run } from "./build/built.js";

const LEGACY = join(ROOT, "examples/stitching/legacy");

it("builds a stitched gateway into a folder that needs no packages", async () => {
  const { folder, stderr } = await built(LEGACY);
  expect({ stderr, packages: packagesOf(folder) }).toEqual({ stderr: "", packages: [] });
  const { query } = await run(folder);
  const operation = `{ _entities(representations: [{ __typename: "Book", isbn: "2" }]) {
    ... on Book { label author { name } } } }`;
  expect(await query(operation)).toEqual({
    data: { _entities: [{ label: "Splices (2)", author: { name: "Bo" } }] },
  });
});

it("ends `generate` although the module leaves a timer running", async () => {
  const cwd = folderWith({
    "subgraph.yaml": "sources: { stitching: { legacy: { module: gateway.mjs } } }",
    "schema.graphql": "type Query { b: Int }",
    "gateway.mjs":
      'setInterval(() => {}, 1000); export default { typeDefs: "type Query { a: Int }" };',
  });
  expect(await sennit(["generate"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Updated"),
  });
});

it.each(["module", "commonjs"])(
  "generates again when a file that the module imports changes (%s)",
  async (type) => {
    const folder = folderWith({ "package.json": JSON.stringify({ type }) });
    for (const file of ["subgraph.yaml", "schema.graphql", "gateway.ts", "subschemas.ts"]) {
      cpSync(join(LEGACY, file), join(folder, file));
    }
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
    await startSennit(["generate", "--watch"], { cwd: folder }).printed(/Updated.*schema\.graphql/);

    const read = (file: string) => readFileSync(join(folder, file), "utf8");
    writeFileSync(
      join(folder, "subschemas.ts"),
      read("subschemas.ts").replace("price: Int", "pages: Int"),
    );
    await vi.waitFor(
      () => expect(read("generated/schema.graphql")).toContain("pages: Int"),
      50_000,
    );
  },
);
