import { dirname } from "node:path";
import { InputError } from "../../common/problem.js";
import { GraphVersion } from "../../composition/check/graph-version.js";
import { type Composition, composeSources } from "../../composition/compose-sources.js";
import { type Finding, findingOfProblem } from "../../composition/finding.js";
import { type Config, loadSupergraphConfig } from "../../composition/read-subgraphs.js";
import { formatFinding } from "../../composition/report/format-text.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";
import { atWrittenPlaces } from "../written-places.js";
import { describeFault } from "./describe-fault.js";
import { DevGateway } from "./dev-gateway.js";
import { Environment, envFileOf } from "./environment.js";
import { Faults } from "./faults.js";
import { FileChanges } from "./file-changes.js";
import type { LabelledLog } from "./labelled-log.js";
import type { LocalSettings } from "./local-settings.js";
import { Members } from "./members.js";
import { suggestQuery } from "./suggest-query.js";
import type { Surroundings } from "./surroundings.js";

/** Keeps a gateway and its local subgraphs in step with their files, one turn at a time. */
export class DevLoop {
  readonly gateway: DevGateway;
  private readonly members: Members;
  private readonly changes = new FileChanges();
  private readonly environment: Environment;
  private readonly envFile: string;
  private readonly faults: Faults;
  private config: Config | undefined;
  private localFolders: LocalSettings["folders"] = new Map();
  private isClosed = false;
  /** The sources that were composed last, well or not, and those that the gateway serves. */
  private tried: readonly SubgraphSource[] = [];
  private served: readonly SubgraphSource[] = [];

  constructor(
    private readonly configFile: string,
    private readonly log: LabelledLog,
    flags: Pick<Surroundings, "inspectors" | "mock"> = {},
  ) {
    this.faults = new Faults(log);
    this.environment = new Environment(log);
    this.envFile = envFileOf(dirname(configFile));
    const surroundings = { log, environment: this.environment, ...flags };
    this.gateway = new DevGateway(configFile, surroundings, () =>
      this.faults.with(this.members.current),
    );
    this.members = new Members(surroundings);
  }

  /** Reads the configs and takes the ports. A fault here ends the command, and no later one does. */
  async open(port?: number): Promise<void> {
    await this.changes.follow([this.envFile, this.configFile, this.gateway.configFile]);
    await this.environment.readGraph(dirname(this.envFile));
    await this.readLocals();
    await this.readConfig();
    await this.gateway.listen(port);
  }

  /** Redoes whatever has changed since the last turn. */
  async turn(): Promise<void> {
    await this.followConfigs();
    const { config } = this;
    const members = this.members.current;
    if (!config) return;
    await Promise.all(members.map((member) => member.refresh(config)));
    // Closing takes the members away under a turn, and what is left of them would not compose.
    if (this.isClosed) return;

    const sources = members.flatMap(({ source }) => source ?? []);
    const isComplete = sources.length === members.length;
    if (isComplete && !areSame(sources, this.tried)) await this.serve(sources, config);
    // A change to resolvers alone goes live even while another subgraph does not compose.
    for (const member of members) {
      if (this.served.some((source) => isSame(source, member.source))) member.commit?.();
    }
    if (isComplete && areSame(sources, this.served)) await this.members.dropFormer();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.gateway.close(), this.members.close()]);
  }

  private async followConfigs(): Promise<void> {
    const changed = await this.changes.look();
    const isStale = (file: string): boolean =>
      changed.includes(file) || changed.includes(this.envFile);
    if (isStale(this.envFile)) {
      await this.faults.attempt(".env", () => this.environment.readGraph(dirname(this.envFile)));
    }
    if (isStale(this.gateway.configFile)) {
      await this.faults.attempt("gateway", async () => {
        await this.readLocals();
        await this.gateway.followConfig();
      });
      // The config may be what kept the graph from being served.
      if (!this.gateway.isRunning || this.faults.has("compose")) this.tried = [];
    }
    if (isStale(this.configFile) || isStale(this.gateway.configFile)) {
      await this.faults.attempt("dev", () => this.readConfig());
    }
  }

  private async readLocals(): Promise<void> {
    const { folders, variables } = await this.gateway.readLocals();
    this.localFolders = folders;
    this.environment.setLocals(variables);
  }

  private async readConfig(): Promise<void> {
    const config = await loadSupergraphConfig(this.configFile);
    await this.members.follow(config, this.localFolders);
    this.config = config;
  }

  private async serve(sources: readonly SubgraphSource[], config: Config): Promise<void> {
    const isFirst = this.served.length === 0;
    this.tried = sources;
    let composition: Composition;
    try {
      composition = composeSources(sources, { place: config.placeOf(["subgraphs"]) });
      const warnings = await this.describe(composition.warnings);
      if (warnings) this.log.write("compose", warnings);
      await this.gateway.serve(composition.sdl, this.members.mocked);
      this.faults.delete("compose");
    } catch (error) {
      const findings = error instanceof InputError && error.problems.map(findingOfProblem);
      this.faults.add("compose", findings ? await this.describe(findings) : describeFault(error));
      this.log.write("dev", isFirst ? "Waiting for a fix." : "The last good graph keeps serving.");
      return;
    }
    this.served = sources;
    for (const member of this.members.current) member.commit?.();
    if (isFirst) announce(this.gateway, composition);
  }

  private async describe(findings: readonly Finding[]): Promise<string> {
    return (await atWrittenPlaces(findings, this.configFile)).map(formatFinding).join("\n");
  }
}

function isSame(a: SubgraphSource, b: SubgraphSource | undefined): boolean {
  return a.name === b?.name && a.url === b.url && a.sdl === b.sdl;
}

function areSame(a: readonly SubgraphSource[], b: readonly SubgraphSource[]): boolean {
  return a.length === b.length && a.every((source, index) => isSame(source, b[index]));
}

/** Prints where the first graph is served, and a query to try. */
function announce(gateway: DevGateway, { sdl, schema }: Composition): void {
  const { url, adminUrl, consoleUrl } = gateway;
  const body = JSON.stringify({ query: suggestQuery(new GraphVersion(sdl, schema)) });
  console.log(`\nThe gateway is at ${url}`);
  if (consoleUrl) console.log(`The console is at ${consoleUrl}`);
  else if (adminUrl) console.log(`Its admin port is at ${adminUrl}`);
  console.log(`Try:\n  curl ${url} -H 'content-type: application/json' -d '${body}'\n`);
}
