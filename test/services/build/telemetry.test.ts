import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { LINK } from "../../composition/project.js";
import { startCollector } from "../../ops/collector.js";
import { scrape } from "../../ops/shop.js";
import { folderWith } from "../../support/folder.js";
import { built, filesOf, run } from "./built.js";

it("a built subgraph has the metrics and spans that variables switch on, in under 5 MB", async () => {
  const { folder } = await built(
    folderWith({
      "subgraph.yaml": `server:\n  admin: { port: 0 }\n  metrics: \${env.METRICS:-false}\n  tracing: \${env.TRACING}\n`,
      "schema.graphql": `${LINK}type Book @key(fields: "id") { id: ID! copies: Int }`,
      "resolvers.ts":
        "export const resolvers = { Entity: { findBookById: () => ({ copies: 3 }) } };",
    }),
  );
  const sizes = filesOf(folder).map((file) => statSync(join(folder, file)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(5_000_000);

  const { endpoint, received } = await startCollector();
  const env = { METRICS: "true", TRACING: "true", OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: endpoint };
  const { query, printed, child, exited } = await run(folder, { env });
  await query('{ _entities(representations: [{ __typename: "Book", id: 1 }]) { __typename } }');
  const [, adminUrl] = await printed(/"adminUrl":"(.+?)"/);
  expect((await scrape(adminUrl))("sennit_finder_batch_size_sum")).toBe(1);
  child.kill("SIGTERM");
  expect(await exited).toMatchObject({ status: 0 });
  expect(received().map(({ name }) => name)).toEqual(["finder findBookById", "query"]);
});
