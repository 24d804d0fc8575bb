import { PerformanceObserver } from "node:perf_hooks";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

/** Each half of the young generation is free to grow to this size. */
const YOUNG_BYTES = 4 * 1024 ** 2;
/** It grows further only while collecting it takes more than this share of the time. */
const MOST_COLLECTING = 0.06;
/** That share is taken over so many collections. */
const WINDOW = 32;

/** Sets V8's collector up for a server whose objects live for one request. */
export function tuneHeap(): void {
  // After one burst of requests, V8 may decide to make their objects in the old heap. There they hold
  // on to every buffer that they touch, and full collections take about a quarter of the CPU.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // V8 lets the old heap grow to four times what is live, and a stream of new operations fills it.
  setFlagsFromString("--heap-growing-percent=100");
  // When the process is idle, V8 would shrink the heap and forget the shapes of a request's objects.
  // All optimized code goes with them, and the next requests cost twice as much. Node 20 has no such flag.
  if (Number.parseInt(process.versions.node, 10) >= 22)
    setFlagsFromString("--memory-reducer-gc-count=0");
  const flags = `${process.execArgv} ${process.env.NODE_OPTIONS}`;
  if (!/semi.space/.test(flags)) growYoungGenerationOnDemand();
}

/**
 * Under any steady load, Node 24 grows the young generation to 128 MB. Its limit is fixed before any
 * script runs, but the factor by which it grows is not.
 */
function growYoungGenerationOnDemand(): void {
  let goal = YOUNG_BYTES;
  let since = 0;
  let pauses: number[] = [];
  setFlagsFromString("--semi-space-growth-factor=1");
  new PerformanceObserver((list) => {
    const size = youngSize();
    for (const { duration } of list.getEntries()) pauses.push(duration);
    if (pauses.length >= WINDOW) {
      const share = pauses.reduce((sum, pause) => sum + pause) / (performance.now() - since);
      goal = share > MOST_COLLECTING ? 2 * size : YOUNG_BYTES;
      since = performance.now();
      pauses = [];
    }
    // V8 reports a little less than the size, and shrinks it when the process is idle.
    setFlagsFromString(`--semi-space-growth-factor=${size < goal * 0.75 ? 2 : 1}`);
  }).observe({ type: "gc" });
}

function youngSize(): number {
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
  return young ? young.space_used_size + young.space_available_size : 0;
}
