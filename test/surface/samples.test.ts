import { createHash } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { globSync } from "tinyglobby";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { check } from "../../composition/index.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { Password } from "../../subgraph-kit/index.js";
import { migrate } from "../../subgraph-kit/sources/sql/migrate/migrate.js";
import { compileStrictly } from "../generator/project.js";
import { clientOf } from "../support/client.js";
import { folderWith } from "../support/folder.js";
import { signedIn } from "../support/tokens.js";
import { listMetrics, listRoutes } from "./running-surface.js";
import { SAMPLE, startSample } from "./sample.js";
import { expectSnapshot } from "./snapshot.js";

// The sample imports the package by name. Loading the built copy too would take twice as long.
vi.mock("sennit/subgraph", () => import("../../subgraph-kit/index.js"));

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest("hex");

let sample: Awaited<ReturnType<typeof startSample>>;
beforeAll(async () => {
  sample = await startSample();
  return sample.close;
});

test("the sample has not been changed", () => {
  const files = globSync("**", { cwd: SAMPLE }).sort();
  const sums = files.map((file) => `${sha256(readFileSync(join(SAMPLE, file)))}  ${file}\n`);
  expect(sha256(sums.join(""))).toBe(
    "1cbdb619ca3e8aef29592d2f472de46d1853d8491023b4877429fc01a2820b94",
  );
});

describe("a gateway on the stored supergraph and gateway.yaml", () => {
  test("answers across subgraphs, with its header rules and its plugin", async () => {
    const { post } = sample;
    const query = "{ viewer products { sku postage reviewCount reviews(first: 1) { body } } }";
    const response = await post({ query }, await signedIn({ sub: "ada" }));
    expect(await response.json()).toEqual({
      data: {
        viewer: "ADA",
        products: [
          { sku: "rope", postage: 1800, reviewCount: 2, reviews: [{ body: "It holds." }] },
        ],
      },
    });
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "x-region": "north",
      "x-served-by": "reviews",
      "x-cost": expect.stringMatching(/^\d+$/),
    });
  });

  test("enforces the supergraph's guard, and then the database's check", async () => {
    const create = `mutation {
      createProduct(input: { sku: "twine", weight: 0, state: SOLD_OUT, makerId: 1 }) { id }
    }`;
    const codeFor = async (headers = {}) =>
      (await sample.query(create, {}, headers)).errors[0].extensions.code;
    expect(await codeFor()).toBe("UNAUTHORIZED_FIELD_OR_TYPE");
    expect(await codeFor(await signedIn({ sub: "ada", scope: "admin" }))).toBe("CHECK_VIOLATION");
  });

  test("runs the documents of Apollo's and Relay's manifests", async () => {
    const { post } = sample;
    const run = async (documentId: string) => (await post({ documentId })).json();
    expect(await run(sha256("query Skus { products { sku } }"))).toEqual({
      data: { products: [{ sku: "rope" }] },
    });
    expect(await run("stars")).toEqual({ data: { review: { stars: 5 } } });
  });

  test("has the routes and the metrics of the snapshot", async () => {
    const { ports, query } = sample;
    await expectSnapshot("routes", await listRoutes(ports));
    await query("{ products { reviewCount } }");
    await query("{ unknown }");
    await expectSnapshot("metrics", await listMetrics(ports.admin));
  });
});

test("supergraph.yaml composes to the API of the stored supergraph", async () => {
  const { passed, findings } = await check({
    config: join(SAMPLE, "supergraph.yaml"),
    against: join(SAMPLE, "supergraph.graphql"),
    operations: [join(SAMPLE, "manifests/*.json")],
  });
  expect(findings.filter(({ change, severity }) => change || severity === "error")).toEqual([]);
  expect(passed).toBe(true);
});

describe("the generated code", () => {
  test("is served with its resolvers", async () => {
    const { start } = await import("./samples/0.1/reviews/start.js");
    const { url, close } = await start(0);
    onTestFinished(() => close());
    const { data } = await clientOf(url).query(
      '{ review(id: "r2") { body product { reviews { stars } } } }',
    );
    expect(data.review).toEqual({
      body: "It frays.",
      product: { reviews: [{ stars: 5 }, { stars: 2 }] },
    });
  });

  test("passes the check as it was stored", async () => {
    const folder = folderWith();
    cpSync(SAMPLE, folder, { recursive: true });
    for (const name of ["products", "reviews"]) {
      expect((await generate(join(folder, name), { check: true })).changed).toEqual([]);
    }
  });

  test("compiles as it was stored, and its resolvers also fit what is generated today", async () => {
    const folder = folderWith();
    for (const copy of ["stored", "today"]) cpSync(SAMPLE, join(folder, copy), { recursive: true });
    for (const name of ["products", "reviews"]) {
      const { changed, stubs, warnings } = await generate(join(folder, "today", name));
      const edited = changed.filter((file) => !file.includes("/generated/"));
      expect({ edited, stubs, warnings }).toEqual({ edited: [], stubs: [], warnings: [] });
    }
    expect(await compileStrictly(folder)).toBe("");
  });
});

describe("the SQLite database", () => {
  test("needs no change", async () => {
    const plan = await migrate(join(SAMPLE, "products"), { apply: false });
    expect(plan).toEqual({ statements: [], notes: [] });
  });

  test("gives back each kind of value that was stored", async () => {
    const product = {
      id: "1",
      weight: 900,
      state: "IN_STOCK",
      price: "24.10",
      rating: 4.5,
      isNew: true,
      sold: "9007199254740993",
      colours: ["tan", "white"],
      details: { strands: 3 },
      photo: "AAEC/w==",
      batch: "5f0c1f0e-7a52-4c0b-9d0e-2b6f3a1c8e47",
      madeOn: "2026-01-31",
      packedAt: "2026-02-01T09:00:00.000000",
      shippedAt: "2026-02-02T10:30:00.000001Z",
      createdAt: "2026-12-21T10:32:32.257Z",
    };
    const { query } = sample;
    const fields = Object.keys(product).join(" ");
    expect(await query(`{ product(sku: "rope") { ${fields} maker { name } } }`)).toEqual({
      data: { product: { ...product, maker: { name: "Ropewalk" } } },
    });
  });

  test("takes a new row after the stored ones", async () => {
    const { data } = await sample.query('mutation { createMaker(input: { name: "Loft" }) { id } }');
    expect(data).toEqual({ createMaker: { id: "2" } });
  });

  test("holds a password hash that still verifies", async () => {
    const database = new Database(sample.database);
    const hash = database
      .prepare("select secret from products where id = 1")
      .pluck()
      .get() as string;
    database.close();
    expect(await new Password("open sesame").verify(hash)).toBe(true);
  });
});
