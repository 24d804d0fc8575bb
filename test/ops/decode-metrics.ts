// Reads the metrics of an OTLP export request. The numbers are the fields of OTLP's metrics.proto.
import { attributesOf, fields } from "./decode-spans.js";

const KINDS = { gauge: 5, sum: 7, histogram: 9 };

const each8 = (bytes: Buffer, read: (at: number) => number) =>
  Array.from({ length: bytes.length / 8 }, (_, index) => read(8 * index));

/** One item for each data point. */
export function decodeMetrics(body: Buffer) {
  const resourceMetrics = fields(fields(body)(1)[0]);
  const resource = attributesOf(fields(resourceMetrics(1)[0])(1));
  return fields(resourceMetrics(2)[0])(2).flatMap((bytes) => {
    const metric = fields(bytes);
    const [kind, number] = Object.entries(KINDS).find(([, it]) => metric(it).length > 0)!;
    const data = fields(metric(number)[0]);
    const common = { resource, name: String(metric(1)[0]), kind, isCumulative: data(2)[0] === 2 };
    return data(1).map((pointBytes): any => {
      const point = fields(pointBytes);
      if (kind !== "histogram") {
        return { ...common, labels: attributesOf(point(7)), value: point(4)[0].readDoubleLE() };
      }
      const [counts, bounds] = [point(6)[0], point(7)[0]];
      return {
        ...common,
        labels: attributesOf(point(9)),
        count: Number(point(4)[0].readBigUInt64LE()),
        sum: point(5)[0].readDoubleLE(),
        counts: each8(counts, (at) => Number(counts.readBigUInt64LE(at))),
        bounds: each8(bounds, (at) => bounds.readDoubleLE(at)),
      };
    });
  });
}
