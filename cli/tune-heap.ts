import { PerformanceObserver } from "node:perf_hooks";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

/** Node 24 would grow each half of the young generation to 64 MB, for little gain. */
const MOST_YOUNG_BYTES = 8 * 1024 ** 2;

/** Sets V8's collector up for a server whose objects live for one request. */
export function tuneHeap(): void {
  // After one burst of requests, V8 may decide to make their objects in the old heap. There they hold
  // on to every buffer that they touch, and full collections take about a quarter of the CPU.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // V8 lets the old heap grow to four times what is live, and a stream of new operations fills it.
  setFlagsFromString("--heap-growing-percent=100");
  const flags = `${process.execArgv} ${process.env.NODE_OPTIONS}`;
  if (!/semi.space/.test(flags)) boundYoungGeneration();
}

/** Its size is fixed before any script runs, but the factor by which it grows is not. */
function boundYoungGeneration(): void {
  let mayGrow = true;
  new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
    if (!young) return;
    // V8 shrinks it when the process is idle, and then it has to grow again.
    const isSmall = young.space_used_size + young.space_available_size < MOST_YOUNG_BYTES * 0.75;
    if (isSmall !== mayGrow) setFlagsFromString(`--semi-space-growth-factor=${isSmall ? 2 : 1}`);
    mayGrow = isSmall;
  }).observe({ type: "gc" });
}
