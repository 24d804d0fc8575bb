import { expect, test } from "vitest";
import { compareGraphs } from "./compare-graphs.js";
import { DEFAULT_FEATURES } from "./features.js";
import { inProcess } from "./gateways/in-process.js";
import { withLocalSubgraphs } from "./gateways/local.js";
import { overSockets } from "./gateways/over-sockets.js";

const common = { features: new Set(DEFAULT_FEATURES), describe: 1, shrinkSeconds: 5 };

test("the engine answers as graphql-js does, on drawn graphs that use every feature", async () => {
  const summary = await compareGraphs({
    ...common,
    seed: 1,
    graphs: 16,
    operations: 40,
    start: inProcess,
  });
  expect(summary.findings.join("\n")).toBe("");
  expect(summary.uncomposed.length).toBeLessThan(4);
  expect(summary.composers.get("The Guild")).toBeGreaterThan(0);
  expect([...summary.exercised.keys()]).toEqual(
    expect.arrayContaining([
      "alias: a key's name",
      "alias: a required field's name",
      "answer: a null propagates",
      "answer: a required field fails",
      "answer: deferred payloads",
      "answer: several mutations",
      "directive: @fromContext",
      "directive: @override with a label",
      "directive: @provides",
      "field: list of lists",
      "field: on a root type below the root",
      "key: @interfaceObject or entity interface",
      "key: compound",
      "key: nested",
      "key: several for one type",
      "requires: arguments",
      "requires: chain",
      "requires: sub-selection",
      "type: union",
      "type: value, split",
      "variable: default",
      "variable: null",
      "variable: omitted",
    ]),
  );
});

test.each([
  ["over sockets", overSockets],
  ["with local subgraphs", withLocalSubgraphs],
])("so does the whole gateway, %s", async (_how, start) => {
  const summary = await compareGraphs({
    ...common,
    seed: 1001,
    graphs: 4,
    operations: 25,
    start,
  });
  expect(summary.findings.join("\n")).toBe("");
});
