import { remember } from "../remember.js";
import type { DayCount, UsageFile } from "./usage-file.js";

/** How often one version of one client used something, and on which days first and last. */
export interface ClientTotal {
  readonly client: string;
  readonly version: string;
  count: number;
  since: string;
  last: string;
}

/** One total for each client, the largest first. */
export function clientTotals(counts: Iterable<DayCount | ClientTotal>): ClientTotal[] {
  const totals = new Map<string, ClientTotal>();
  for (const each of counts) {
    const { client, version, count } = each;
    const [since, last] = "day" in each ? [each.day, each.day] : [each.since, each.last];
    const total = remember(totals, `${client}\n${version}`, () => ({
      client,
      version,
      count: 0,
      since,
      last,
    }));
    total.count += count;
    if (since < total.since) total.since = since;
    if (last > total.last) total.last = last;
  }
  return [...totals.values()].sort((a, b) => b.count - a.count);
}

/** Who uses each schema coordinate. An operation counts once for each time that it ran. */
export function totalsByCoordinate({
  operations,
  unlisted,
}: Pick<UsageFile, "operations" | "unlisted">): Map<string, ClientTotal[]> {
  const parts = new Map<string, ClientTotal[][]>();
  const add = (coordinates: readonly string[], counts: readonly DayCount[]): void => {
    const totals = clientTotals(counts);
    for (const coordinate of coordinates) remember(parts, coordinate, () => []).push(totals);
  };
  for (const { coordinates, counts } of operations) add(coordinates, counts);
  for (const { coordinate, counts } of unlisted) add([coordinate], counts);
  return new Map([...parts].map(([coordinate, lists]) => [coordinate, clientTotals(lists.flat())]));
}
