import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Gateway, Launch } from "../gateways.js";
import type { Request } from "../workloads/workload.js";
import { requestHeaders } from "./guards.js";

const QUIET = { NODE_ENV: "production", DO_NOT_TRACK: "1", APOLLO_TELEMETRY_DISABLED: "1" };
const START_LIMIT_MS = 120_000;

type Place = Pick<Launch, "folder" | "port" | "guarded">;

interface Startable<Given> {
  command(launch: Given & Pick<Launch, "port">): string[];
}

/** One gateway or other GraphQL server, pinned to a core. Each of them is a single process. */
export class GatewayProcess<Server = Gateway> {
  readonly url: string;
  /** From the spawn to the first answer. */
  startMs = 0;
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;
  private readonly spawnedAt = performance.now();
  private readonly ticksPerSecond: number;
  private output = "";

  static async start<Given extends Omit<Place, "port">, Server extends Startable<Given>>(
    gateway: Server,
    given: Given,
    core: number,
  ): Promise<GatewayProcess<Server>> {
    const launch = { ...given, port: await freePort() };
    const started = new GatewayProcess(gateway, launch, gateway.command(launch), core);
    try {
      await started.firstAnswer();
      return started;
    } catch (error) {
      await started.stop();
      throw error;
    }
  }

  private constructor(
    readonly gateway: Server,
    private readonly launch: Place,
    command: readonly string[],
    core: number,
  ) {
    this.url = `http://127.0.0.1:${launch.port}/graphql`;
    this.child = spawn("taskset", ["--cpu-list", `${core}`, ...command], {
      cwd: launch.folder,
      // Nothing else is passed on, so no vendor's key in the environment can switch reporting on.
      env: { PATH: process.env.PATH, HOME: launch.folder, ...QUIET },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const kill = (): boolean => this.child.kill("SIGKILL");
    process.on("exit", kill);
    this.exited = once(this.child, "close").finally(() => process.off("exit", kill));
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on("data", (chunk: Buffer) => {
        this.output = (this.output + chunk).slice(-2000);
      });
    }
    this.ticksPerSecond = Number(execFileSync("getconf", ["CLK_TCK"]));
  }

  /** Resolves to the answer's data, and rejects if it has errors. */
  async ask(request: Request): Promise<unknown> {
    const response = await fetch(this.url, {
      method: "POST",
      headers: requestHeaders(this.launch.guarded),
      body: JSON.stringify(request),
      signal: AbortSignal.timeout(START_LIMIT_MS),
    });
    const text = await response.text();
    const { data, errors } = JSON.parse(text);
    if (errors || !data)
      throw new Error(
        `It answered ${response.status}: ${JSON.stringify(errors ?? text).slice(0, 300)}`,
      );
    return data;
  }

  /** User and system time of all its threads. */
  cpuSeconds(): number {
    const fields = this.read("stat").replace(/.*\) /, "").split(" ");
    return (Number(fields[11]) + Number(fields[12])) / this.ticksPerSecond;
  }

  residentMegabytes(): number {
    return Number(/VmRSS:\s*(\d+)/.exec(this.read("status"))?.[1]) / 1024;
  }

  async stop(): Promise<void> {
    this.child.kill();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), 10_000);
    await this.exited;
    clearTimeout(timer);
  }

  private read(file: string): string {
    this.checkAlive();
    return readFileSync(`/proc/${this.child.pid}/${file}`, "utf8");
  }

  private checkAlive(): void {
    if (this.child.exitCode === null && this.child.signalCode === null) return;
    throw new Error(`It exited:\n${this.output}`);
  }

  private async firstAnswer(): Promise<void> {
    for (;;) {
      const failure = await this.ask({ query: "{ __typename }" }).then(
        () => undefined,
        (error) => error,
      );
      this.startMs = performance.now() - this.spawnedAt;
      if (!failure) return;
      this.checkAlive();
      if (this.startMs > START_LIMIT_MS)
        throw new Error(`It did not start. ${failure}\n${this.output}`);
      await sleep(10);
    }
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
