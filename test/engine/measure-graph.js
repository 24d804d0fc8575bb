// Loads a large supergraph, and prints how many bytes of heap it keeps for each byte of its text.
// Run with --expose-gc. The arguments are the folder of a build, and a file of SDL.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [dist, file] = process.argv.slice(2);
const { createGateway } = await import(pathToFileURL(`${dist}/gateway/index.js`));

function liveBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const supergraph = readFileSync(file, "utf8");
const before = liveBytes();
const gateway = await createGateway({ supergraph, config: { log: { level: "error" } } });
console.log((liveBytes() - before) / supergraph.length);
await gateway.close();
