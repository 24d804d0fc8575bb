import type { Registry } from "prom-client";
import { remember } from "../../common/remember.js";

export type Snapshot = Awaited<ReturnType<Registry["getMetricsAsJSON"]>>;

export const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
export const SIZES = [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 5000];

export interface Description {
  readonly name: string;
  readonly help: string;
  readonly labels: readonly string[];
  /** The upper bounds of a histogram's buckets. Without them, it is a counter. */
  readonly buckets?: readonly number[];
}

/** The values of one choice of labels. The last count is for what no bucket holds. */
class Series {
  sum = 0;
  readonly counts: Float64Array;

  constructor(
    readonly labels: Readonly<Record<string, string | undefined>>,
    private readonly buckets: readonly number[],
  ) {
    this.counts = new Float64Array(buckets.length + 1);
  }

  add(value: number): void {
    const { buckets, counts } = this;
    let index = 0;
    while (value > (buckets[index] ?? Number.POSITIVE_INFINITY)) index++;
    counts[index] = (counts[index] ?? 0) + 1;
    this.sum += value;
  }
}

/** One level for each label. */
class Branch {
  readonly below = new Map<string, Branch>();
  series: Series | undefined;
}

const newBranch = (): Branch => new Branch();

/**
 * A counter or a histogram for the path of a request. prom-client's own check and spell out their
 * labels on every call, which costs more than authentication, header rules and cost together.
 */
export class Tally {
  private readonly root = new Branch();
  private readonly all: Series[] = [];

  constructor(private readonly description: Description) {}

  /** Takes one value for each label, in their order. */
  of(...values: string[]): Series {
    let branch = this.root;
    for (const value of values) branch = remember(branch.below, value, newBranch);
    if (!branch.series) {
      const { labels, buckets = [] } = this.description;
      const named = Object.fromEntries(labels.map((label, index) => [label, values[index]]));
      branch.series = new Series(named, buckets);
      this.all.push(branch.series);
    }
    return branch.series;
  }

  /** In the form that prom-client adds up and prints. */
  snapshot(): Snapshot[number] {
    const { name, help, buckets } = this.description;
    const values = this.all.flatMap((series) =>
      buckets
        ? histogramLines(name, buckets, series)
        : { labels: series.labels, value: series.sum },
    );
    const type = buckets ? "histogram" : "counter";
    // Its declarations take `type` for a number, but it is this text.
    return { name, help, type, aggregator: "sum", values } as unknown as Snapshot[number];
  }
}

function histogramLines(
  name: string,
  buckets: readonly number[],
  { labels, counts, sum }: Series,
): Snapshot[number]["values"] {
  let count = 0;
  const lines = [...buckets, "+Inf"].map((le, index) => {
    count += counts[index] ?? 0;
    return { metricName: `${name}_bucket`, labels: { le, ...labels }, value: count };
  });
  const totals = [
    { metricName: `${name}_sum`, labels, value: sum },
    { metricName: `${name}_count`, labels, value: count },
  ];
  return [...lines, ...totals];
}
