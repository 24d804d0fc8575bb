import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { SubgraphName } from "./schemas.js";

export const CONTAINER_MB = 512;

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** The child's next message. Rejects if it exits first. */
function messageFrom(child: ChildProcess) {
  return new Promise<any>((resolve, reject) => {
    const fail = () => reject(new Error(`${child.spawnargs.join(" ")} has exited.`));
    if (!child.connected) return fail();
    child.once("exit", fail).once("message", (message) => {
      child.off("exit", fail);
      resolve(message);
    });
  });
}

export class SubgraphProcess {
  port = 0;
  /** When it last came up. In the future while it is down. */
  upSince = Number.POSITIVE_INFINITY;
  private child: ChildProcess | undefined;

  constructor(readonly name: SubgraphName) {}

  async start() {
    this.child = fork(path("serve-subgraph.ts"), [this.name, String(this.port)]);
    this.port = await messageFrom(this.child);
    this.upSince = performance.now();
  }

  async kill() {
    this.upSince = Number.POSITIVE_INFINITY;
    if (this.child?.kill("SIGKILL")) await once(this.child, "exit");
  }
}

export class HostileProcess {
  private readonly child: ChildProcess;

  constructor(url: string) {
    this.child = fork(path("hostile.ts"), [url]);
  }

  async stop(): Promise<{ runs: Record<string, number>; refused: number }> {
    const report = messageFrom(this.child);
    this.child.send("report", () => {});
    return report.finally(() => this.child.kill());
  }
}

/** In bytes. `live` is the heap and the buffers, and `peak` the most that was ever resident. */
export interface Memory {
  live: number;
  buffers: number;
  peak: number;
}

export class GatewayProcess {
  reloads = 0;
  refusedReloads = 0;
  /** Errors in its log other than a refused supergraph, and lines that are not JSON. */
  readonly complaints: string[] = [];
  readonly child: ChildProcess;
  readonly url: Promise<string>;

  constructor(supergraph: string, config: string, mayCollect: boolean) {
    const args = ["gateway", "--supergraph", supergraph, "--config", config];
    this.child = fork(path("../../dist/cli/main.js"), args, {
      execArgv: [
        `--max-old-space-size=${CONTAINER_MB}`,
        ...(mayCollect ? ["--expose-gc"] : []),
        "--import",
        new URL("memory-probe.js", import.meta.url).href,
      ],
      env: { ...process.env, CONTAINER_BYTES: `${CONTAINER_MB * 1024 ** 2}` },
      stdio: ["ignore", "inherit", "pipe", "ipc"],
    });
    this.url = new Promise((resolve, reject) => {
      this.child.once("close", () => reject(new Error(this.complaints.join("\n"))));
      createInterface(this.child.stderr!).on("line", (line) => {
        const { level, msg, url } = line.startsWith("{") ? JSON.parse(line) : { level: "error" };
        if (url) resolve(url);
        else if (msg?.startsWith("A new supergraph")) this.reloads++;
        else if (msg?.startsWith("The supergraph was not")) this.refusedReloads++;
        else if (level === "error") this.complaints.push(line);
      });
    });
  }

  memory(): Promise<Memory> {
    const answer = messageFrom(this.child);
    this.child.send("measure", () => {});
    return answer;
  }

  /** Resolves to its exit status. */
  async stop() {
    if (this.child.kill("SIGTERM")) await once(this.child, "exit");
    return this.child.exitCode;
  }
}
