import { relative, resolve } from "node:path";
import { formatProblem, InputError } from "../../common/problem.js";
import { type Config, readSubgraph } from "../../composition/read-subgraphs.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";
import type { Address } from "../../server/http/listener.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { describeFault } from "./describe-fault.js";
import { envFileOf } from "./environment.js";
import { FileChanges } from "./file-changes.js";
import type { Forwarder } from "./forwarder.js";
import type { LabelledLog } from "./labelled-log.js";
import type { Member } from "./member.js";
import type { Variables } from "./read-env-file.js";
import { SubgraphProcess } from "./subgraph-process.js";
import type { Surroundings } from "./surroundings.js";
import { filesOfSubgraph, modulesOfGraph } from "./watched-files.js";

const SCHEMA_FILE = /\.(graphqls?|gql)$/;
/** A process that ends sooner than this would only end again if it were started again. */
const SOUND_UPTIME_MS = 1000;

interface Running {
  readonly process: SubgraphProcess;
  readonly url: URL;
}

/**
 * A kit subgraph that is generated and run here. After a change, a new process starts beside the
 * live one, and takes over only once the gateway serves its schema.
 */
export class LocalSubgraph implements Member {
  source: SubgraphSource | undefined;
  fault: string | undefined;
  private readonly log: LabelledLog;
  /** The graph's variables, as they were at the last refresh. */
  private inherited: Variables | undefined;
  private readonly inspector: Address | undefined;
  private live: Running | undefined;
  private next: Running | undefined;
  private readonly processes = new Set<SubgraphProcess>();
  private readonly changes = new FileChanges();
  /** The files that generating read. Unknown until generating succeeds. */
  private inputs: ReadonlySet<string> | undefined;
  /** After a failed start, which never learnt all the modules: any that may hold the fix. */
  private suspects: FileChanges | undefined;
  private mustRestart = false;
  private closed = false;

  constructor(
    readonly name: string,
    private readonly folder: string,
    readonly forwarder: Forwarder,
    private readonly surroundings: Surroundings,
  ) {
    this.log = surroundings.log;
    // Now, so that the ports follow the order of the config.
    this.inspector = surroundings.inspectors?.of(name);
  }

  async refresh(config: Config): Promise<void> {
    const files = await filesOfSubgraph(this.folder);
    const { environment } = this.surroundings;
    const envFile = resolve(envFileOf(this.folder));
    const changed = await this.changes.look([...files, envFile]);
    const hasNewVariables = this.inherited !== environment.ofGraph || changed.includes(envFile);
    this.inherited = environment.ofGraph;
    const maybeFixes = (await this.suspects?.look(await modulesOfGraph(config))) ?? [];
    if (changed.length + maybeFixes.length === 0 && !hasNewVariables && !this.mustRestart) return;
    this.mustRestart = false;
    this.suspects = undefined;
    try {
      const variables = await environment.ofSubgraph(this.name, this.folder);
      const inputs = hasNewVariables ? undefined : this.inputs;
      if (!inputs || changed.some((file) => SCHEMA_FILE.test(file) || inputs.has(file))) {
        await environment.under(variables, () => this.generate());
      }
      const source = await readSubgraph(config, this.name);
      if (await this.start(config, variables)) {
        this.fault = undefined;
        this.source = { ...source, url: this.forwarder.serveAt(source.url) };
      }
    } catch (error) {
      this.report(describeFault(error));
      // The fix may come in a file outside the folder.
      const problems = error instanceof InputError ? error.problems : [];
      await this.changes.follow(
        problems.flatMap(({ place }) => (place ? resolve(place.file) : [])),
      );
    }
  }

  commit(): void {
    if (!this.next) return;
    const earlier = this.live;
    [this.live, this.next] = [this.next, undefined];
    this.forwarder.target = this.live.url;
    this.log.write(this.name, earlier ? "Restarted." : `Serving at ${this.source?.url}`);
    const { process } = this.live;
    const { inspector } = this;
    // The earlier process has the debugger's port until it ends.
    void Promise.resolve(earlier?.process.stop()).then(
      () => inspector && process.inspect(inspector),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.processes].map((process) => process.stop()));
  }

  private report(fault: string): void {
    this.fault = fault;
    this.log.write(this.name, fault);
    this.log.write(
      this.name,
      this.live ? "The last good version keeps serving." : "Waiting for a fix.",
    );
  }

  private async generate(): Promise<void> {
    this.inputs = undefined;
    const { changed: written, inputs, warnings } = await generate(this.folder);
    this.inputs = new Set(inputs);
    await this.changes.accept(written);
    await this.changes.follow(inputs);
    const names = written.map((file) => relative(this.folder, file));
    if (names.length > 0) this.log.write(this.name, `Wrote ${names.join(", ")}.`);
    for (const warning of warnings) this.log.write(this.name, formatProblem(warning));
  }

  /** Whether a new process now waits in `next`. */
  private async start(config: Config, variables: Variables): Promise<boolean> {
    if (this.closed) return false;
    const process = new SubgraphProcess(this.folder, {
      variables,
      isInspected: this.inspector !== undefined,
      onLine: (line) => this.log.output(this.name, line),
    });
    this.processes.add(process);
    void process.ended.then(() => this.processes.delete(process));

    const report = await process.started;
    await this.changes.follow(report.modules);
    if ("fault" in report) {
      void process.stop();
      this.suspects = new FileChanges();
      await this.suspects.follow(await modulesOfGraph(config));
      if (!this.closed) this.report(report.fault);
      return false;
    }
    const unused = this.next;
    this.next = { process, url: new URL(report.url) };
    void unused?.process.stop();
    void this.noticeCrash(process);
    return true;
  }

  private async noticeCrash(process: SubgraphProcess): Promise<void> {
    const startedAt = performance.now();
    const how = await process.ended;
    if (this.closed || ![this.live, this.next].some((each) => each?.process === process)) return;
    this.mustRestart = performance.now() - startedAt > SOUND_UPTIME_MS;
    const sequel = this.mustRestart ? "Starting it again." : "Save a file to start it again.";
    this.fault = `The subgraph ended with ${how}. ${sequel}`;
    this.log.write(this.name, this.fault);
  }
}
