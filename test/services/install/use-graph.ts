import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { startSennit } from "../../support/cli.js";
import { run, write } from "./workplace.js";

const USES_EVERY_EXPORT = `import { check, compose } from "sennit/composition";
import { createGateway } from "sennit/gateway";
import { generate } from "sennit/generator";
import { buildSubgraph, serveSubgraph } from "sennit/subgraph";
import { testGraph } from "sennit/testing";

export const all = [check, compose, createGateway, generate, buildSubgraph, serveSubgraph];
// @ts-expect-error
export const typed = [() => check(1), () => compose("")];
// @ts-expect-error
export const gateway = () => createGateway({});
// @ts-expect-error
export const generated = () => generate(1);
// @ts-expect-error
export const schema = () => buildSubgraph({});
// @ts-expect-error
export const tested = async () => (await testGraph()).query(1);
`;

/** Takes a scaffolded graph through each command, with the copy of Sennit that it has installed. */
export async function useGraph(cwd: string) {
  const main = join(cwd, "node_modules/.bin/sennit");
  const sennit = (...args: string[]) => run(cwd, main, ...args);

  await sennit("compose", "--output", "before.graphql");
  appendFileSync(join(cwd, "products/schema.graphql"), "extend type Product { sku: ID }\n");
  expect(await sennit("generate")).toContain("Updated products/generated/schema.graphql");
  write(cwd, { "query.graphql": "{ reviews { body product { name } } }" });
  expect(
    await sennit("check", "--against", "before.graphql", "--operations", "query.graphql"),
  ).toContain("Passed: 1 safe change.");

  const [products, reviews] = await Promise.all(
    ["products", "reviews"].map(async (name) => {
      const { printed } = startSennit(["serve", name, "--port", "0"], { cwd, main });
      return { url: (await printed(/is ready at ([^"]+)/))[1] };
    }),
  );
  write(cwd, {
    "gateway.yaml": { subgraphs: { products, reviews }, admin: { port: 0 }, console: true },
  });
  const flags = ["--supergraph", "before.graphql", "--config", "gateway.yaml", "--port", "0"];
  const gateway = startSennit(["gateway", ...flags], { cwd, main });
  const { url, adminUrl } = JSON.parse((await gateway.printed(/^.*is ready at.*\n/m))[0]);

  const response = await fetch(`${url}?query={reviews{product{name}}}`);
  expect(await response.json()).toEqual({
    data: { reviews: [{ product: { name: "Rope" } }, { product: { name: "Anchor" } }] },
  });
  await expectConsoleToLoad(`${adminUrl}/console/`);
}

async function expectConsoleToLoad(url: string) {
  const page = await (await fetch(url)).text();
  const assets = [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path!);
  expect(assets.join()).toMatch(/console\.js/);
  for (const path of assets) {
    const asset = await fetch(new URL(path, url));
    expect([path, asset.status, (await asset.text()).length > 0]).toEqual([path, 200, true]);
  }
}

/** Compiles the project and a module that uses every export, and Sennit's declarations with them. */
export async function expectTypesToResolve(cwd: string) {
  write(cwd, { "every-export.ts": USES_EVERY_EXPORT });
  const tsc = join(cwd, "node_modules/.bin/tsc");
  for (const [module, resolution] of [
    ["nodenext", "nodenext"],
    ["preserve", "bundler"],
  ]) {
    const flags = ["--module", module!, "--moduleResolution", resolution!];
    expect(await run(cwd, tsc, ...flags, "--skipLibCheck", "false")).toBe("");
  }
}
