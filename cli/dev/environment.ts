import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import pLimit from "p-limit";
import { formatProblem } from "../../common/problem.js";
import type { LabelledLog } from "./labelled-log.js";
import { readEnvFile, type Variables } from "./read-env-file.js";

export function envFileOf(folder: string): string {
  return join(folder, ".env");
}

/** A local subgraph's `env`, over the real environment, over a subgraph's `.env`, over the graph's. */
export class Environment {
  /** From the graph's `.env`. Each reading gives a new object. */
  ofGraph: Variables = {};
  private readonly real: Variables = { ...process.env };
  /** The names that a file has put into `process.env`. */
  private added: readonly string[] = [];
  private ofLocals: ReadonlyMap<string, Variables> = new Map();
  private readonly inTurn = pLimit(1);

  constructor(private readonly log: LabelledLog) {}

  /** Puts the graph's variables into this process, which reads the configs and runs the gateway. */
  async readGraph(folder: string): Promise<void> {
    this.ofGraph = await this.read(folder, "dev");
    this.put(this.ofGraph);
  }

  /** Takes the `env` blocks of `gateway.yaml`. A change counts as one of the graph's variables. */
  setLocals(variables: ReadonlyMap<string, Variables>): void {
    if (!isDeepStrictEqual(variables, this.ofLocals)) this.ofGraph = { ...this.ofGraph };
    this.ofLocals = variables;
  }

  /** All that a subgraph sees. */
  async ofSubgraph(name: string, folder: string): Promise<Variables> {
    const own = await this.read(folder, name);
    return { ...this.ofGraph, ...own, ...this.real, ...this.ofLocals.get(name) };
  }

  /** Runs `work` under a subgraph's variables. A process has one set, so subgraphs take turns. */
  under<Result>(variables: Variables, work: () => Promise<Result>): Promise<Result> {
    return this.inTurn(() => {
      this.put(variables);
      return work().finally(() => this.put(this.ofGraph));
    });
  }

  private async read(folder: string, label: string): Promise<Variables> {
    const { variables, warnings } = await readEnvFile(envFileOf(folder));
    for (const warning of warnings) this.log.write(label, formatProblem(warning));
    return variables;
  }

  private put(variables: Variables): void {
    for (const name of this.added) delete process.env[name];
    this.added = Object.keys(variables).filter((name) => !Object.hasOwn(this.real, name));
    for (const name of this.added) process.env[name] = variables[name];
  }
}
