import { type Attributes, type HrTime, ValueType } from "@opentelemetry/api";
import type { MetricData } from "@opentelemetry/sdk-metrics";
import { remember } from "../../common/remember.js";
import type { Snapshot } from "./tally.js";

// The SDK's `DataPointType` and `AggregationTemporality`, of which only the types are imported.
const [HISTOGRAM, GAUGE, SUM] = [0, 2, 3];
const CUMULATIVE = 1;

const UNITS = { _seconds: "s", _bytes: "By" };

type Line = Snapshot[number]["values"][number] & { metricName?: string };

/** A snapshot as OpenTelemetry's exporter takes it. Names and labels stay as Prometheus has them. */
export function otlpMetrics(snapshot: Snapshot, startTime: HrTime, endTime: HrTime): MetricData[] {
  const used = snapshot.filter(({ values }) => values.length > 0);
  return used.map(({ name, help, type, values }) => {
    const kind = String(type);
    const unit = Object.entries(UNITS).find(([ending]) => name.includes(ending))?.[1] ?? "";
    const points =
      kind === "histogram"
        ? histogramPoints(values)
        : values.map(({ labels, value }) => ({ attributes: labels, value }));
    return {
      descriptor: { name, description: help, unit, valueType: ValueType.DOUBLE },
      aggregationTemporality: CUMULATIVE,
      dataPointType: kind === "histogram" ? HISTOGRAM : kind === "gauge" ? GAUGE : SUM,
      isMonotonic: kind === "counter",
      dataPoints: points.map((point) => ({ ...point, startTime, endTime })),
    } as MetricData;
  });
}

/** Prometheus's buckets include those below them, and OTLP's do not. */
function histogramPoints(lines: readonly Line[]): { attributes: Attributes; value: object }[] {
  const series = new Map<string, { attributes: Attributes; buckets: Line[]; sum: number }>();
  for (const line of lines) {
    const { le, ...attributes } = line.labels;
    const own = remember(series, JSON.stringify(attributes), () => ({
      attributes,
      buckets: [],
      sum: 0,
    }));
    if (le !== undefined) own.buckets.push(line);
    else if (line.metricName?.endsWith("_sum")) own.sum = line.value;
  }
  return [...series.values()].map(({ attributes, buckets, sum }) => {
    const boundaries = buckets.slice(0, -1).map(({ labels }) => Number(labels.le));
    const counts = buckets.map(({ value }, index) => value - (buckets[index - 1]?.value ?? 0));
    return {
      attributes,
      value: { buckets: { boundaries, counts }, sum, count: buckets.at(-1)?.value },
    };
  });
}
