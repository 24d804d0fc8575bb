const UNITS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

/** Such as `ios 4.2`. */
export function clientInWords({ client, version }: { client: string; version: string }): string {
  return `${client || "an unnamed client"} ${version}`.trim();
}

/** The milliseconds that lie in any of the periods. */
export function timeCovered(periods: readonly { from: string; to: string }[]): number {
  const spans = periods.map(({ from, to }) => [Date.parse(from), Date.parse(to)] as const);
  let total = 0;
  let reached = 0;
  for (const [from, to] of spans.sort(([a], [b]) => a - b)) {
    total += Math.max(0, to - Math.max(from, reached));
    reached = Math.max(reached, to);
  }
  return total;
}

/** In the largest unit of which there are two, rounded down: `14 days`, `36 hours`. */
export function timeInWords(milliseconds: number): string {
  const [unit, length] = Object.entries(UNITS).find(([, each]) => milliseconds >= 2 * each) ?? [];
  return length ? `${Math.floor(milliseconds / length)} ${unit}s` : "1 second";
}
