import fc from "fast-check";
import { AggregatorRegistry, Counter, Histogram, Registry } from "prom-client";
import { expect, test } from "vitest";
import { Tally } from "../../server/telemetry/tally.js";

const label = fc.constantFrom("", "a", "b", 'say "\\hi"\n', "__proto__");
const value = fc.constantFrom(0, 0.25, 0.5, 1, 3, 10, 11);

async function linesOf(snapshot: object[]) {
  return (await AggregatorRegistry.aggregate([snapshot]).metrics()).split("\n").sort();
}

test("a tally prints what prom-client's own counter and histogram do", async () => {
  const labels = ["x", "y"];
  const total = { name: "total", help: "A counter." };
  const size = { name: "size", help: "A histogram.", buckets: [0.5, 1, 10] };
  const property = fc.asyncProperty(fc.array(fc.tuple(label, label, value)), async (calls) => {
    const registry = new Registry();
    const counter = new Counter({ ...total, labelNames: labels, registers: [registry] });
    const histogram = new Histogram({ ...size, labelNames: labels, registers: [registry] });
    const tallies = [new Tally({ ...total, labels }), new Tally({ ...size, labels })];
    for (const [x, y, amount] of calls) {
      counter.inc({ x, y }, amount);
      histogram.observe({ x, y }, amount);
      for (const tally of tallies) tally.of(x, y).add(amount);
    }
    expect(await linesOf(tallies.map((tally) => tally.snapshot()))).toEqual(
      await linesOf(await registry.getMetricsAsJSON()),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});
