import { setFlagsFromString } from "node:v8";

/** Sets V8's collector up for a server whose objects live for one request. */
export function tuneHeap(): void {
  // After one burst of requests, V8 may decide to make their objects in the old heap. There they hold
  // on to every buffer that they touch, and full collections take about a quarter of the CPU.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // V8 lets the old heap grow to four times what is live, and a stream of new operations fills it.
  setFlagsFromString("--heap-growing-percent=100");
}
