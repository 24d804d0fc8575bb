import { expect, it } from "vitest";
import { LINK } from "../composition/project.js";
import { ask, eventually, FILES, startDev } from "../dev/dev-project.js";

it("dev mocks another team's subgraph, and runs a local one in a process of its own", async () => {
  const entry = "  sales: { routing_url: http://127.0.0.1:1, schema: { file: sales.graphql } }\n";
  const dev = startDev(
    {
      ...FILES,
      "supergraph.yaml": FILES["supergraph.yaml"] + entry,
      "gateway.yaml":
        "subgraphs: { books: { local: books, env: { TITLE: Emma } }, sales: { url: http://127.0.0.1:1 } }",
      "shared/title.ts": "export const title = process.env.TITLE;",
      "sales.graphql": `${LINK}type Book @key(fields: "id") { id: ID! seller: String sold: Int }`,
      "mocks/sales.ts": "export const mocks = { Book: { sold: 7 as number } };",
    },
    { flags: ["--mock"] },
  );
  const url = await dev.url();
  const { data } = await ask(url, "{ book { title seller sold } booksPid }");
  expect(data.book).toEqual({ title: "Emma", seller: "Book 1 seller", sold: 7 });
  expect(data.booksPid).not.toBe(dev.child.pid);

  await dev.edit("mocks/sales.ts", "sold", "sould", /mocks.sales.ts: .*Did you mean "sold"/);
  await dev.edit("mocks/sales.ts", "sould: 7", "sold: 8", /Mocked at/);
  await eventually(async () => {
    expect(await ask(url, "{ book { sold } }")).toEqual({ data: { book: { sold: 8 } } });
  });
});
