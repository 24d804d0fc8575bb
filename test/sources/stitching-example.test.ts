import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { compose } from "../../composition/index.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { blocksOf } from "../docs/pages.js";
import { ROOT } from "../support/checkout.js";
import { startGateway } from "../support/graph.js";

const EXAMPLE = join(ROOT, "examples/stitching");

it("answers the README's query, with the price from the subgraph that overrides it", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ["legacy", "pricing"]) {
    const folder = join(EXAMPLE, name);
    expect(await generate(folder, { check: true })).toMatchObject({ changed: [], warnings: [] });
    const { url, close } = await serveFolder(folder, { port: 0 });
    onTestFinished(close);
    vi.stubEnv(`${name.toUpperCase()}_PORT`, new URL(url).port);
  }
  const { sdl } = await compose({ config: join(EXAMPLE, "supergraph.yaml") });
  const { query } = await startGateway(sdl);

  expect(await query(blocksOf("examples/stitching/README.md", "graphql")[0]!)).toEqual({
    data: {
      bargains: [
        { title: "Knots", price: 9, author: { name: "Ada" }, label: "Knots (1)" },
        { title: "Splices", price: 8, author: { name: "Bo" }, label: "Splices (2)" },
      ],
    },
  });
  expect(await query("{ books { price } }")).toEqual({
    data: { books: [{ price: 9 }, { price: 8 }, { price: 25 }] },
  });
});
