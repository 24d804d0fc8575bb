import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { ROOT } from "../support/checkout.js";
import { folderWith } from "../support/folder.js";
import { largeSupergraph } from "./large-supergraph.js";

it("loads 7,000 entity types in a small heap, and keeps under 35 times their text", async () => {
  const file = join(folderWith({ sdl: largeSupergraph(7000) }), "sdl");
  const script = [join(ROOT, "test/engine/measure-graph.js"), join(ROOT, "dist"), file];
  const flags = ["--expose-gc", "--max-old-space-size=128"];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, ...script]);
  expect(Number(stdout)).toBeGreaterThan(1);
  expect(Number(stdout)).toBeLessThan(35);
});

it("points to the faulty use of a type that is written many times", () => {
  const sdl = `${largeSupergraph(3)}\ninput Filter {\n  of: T1\n}`;
  const line = sdl.split("\n").length - 1;
  expect(() => loadSupergraph(sdl, "big.graphql")).toThrow(`big.graphql:${line}:7`);
});
