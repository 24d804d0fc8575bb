// How soon a subgraph is ready, built and under `sennit serve`: npx tsx bench/start-up.ts [DIR]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const RUNS = 9;
const sennit = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const [folder = "examples/shop/reviews"] = process.argv.slice(2);

async function timeUntilReady(args: string[]): Promise<number> {
  const start = performance.now();
  const server = spawn(process.execPath, [...args, "--port", "0"], { timeout: 60_000 });
  const exited = once(server, "exit");
  let log = "";
  for await (const text of server.stderr) {
    log += text;
    if (!log.includes("is ready at")) continue;
    const time = performance.now() - start;
    server.kill("SIGKILL");
    await exited;
    return time;
  }
  throw new Error(`It did not start:\n${log}`);
}

const median = (times: number[]): number => Math.round(times.sort((a, b) => a - b)[RUNS >> 1] ?? 0);

const output = mkdtempSync(join(tmpdir(), "sennit-start-up-"));
try {
  execFileSync(process.execPath, [sennit, "build", folder, "--output", output]);
  const times = { built: [] as number[], served: [] as number[] };
  for (let run = 0; run < RUNS; run++) {
    times.built.push(await timeUntilReady([join(output, "server.mjs")]));
    times.served.push(await timeUntilReady([sennit, "serve", folder]));
  }
  const [built, served] = [median(times.built), median(times.served)];
  console.log(`built ${built} ms, serve ${served} ms, ratio ${(built / served).toFixed(2)}`);
} finally {
  rmSync(output, { recursive: true });
}
