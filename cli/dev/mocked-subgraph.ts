import { stampOfFiles } from "../../common/stamp-of-files.js";
import type { Config } from "../../composition/read-subgraphs.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";
import { serveSubgraph } from "../../subgraph-kit/runtime/serve/serve-subgraph.js";
import type { RunningSubgraph } from "../../subgraph-kit/runtime/serve/start-server.js";
import { mockSchema, mocksFile } from "../local/mock-schema.js";
import { describeFault } from "./describe-fault.js";
import type { LabelledLog } from "./labelled-log.js";
import type { Member } from "./member.js";
import { OutsideSubgraph } from "./outside-subgraph.js";

/** A subgraph whose answers are made up. Each version of its schema and mocks has its own port. */
export class MockedSubgraph implements Member {
  source: SubgraphSource | undefined;
  private readonly real: OutsideSubgraph;
  private ownFault: string | undefined;
  private tried = "";
  /** Oldest first. */
  private readonly servers: RunningSubgraph[] = [];

  constructor(
    readonly name: string,
    private readonly log: LabelledLog,
  ) {
    this.real = new OutsideSubgraph(name, log);
  }

  get fault(): string | undefined {
    return this.real.fault ?? this.ownFault;
  }

  async refresh(config: Config): Promise<void> {
    await this.real.refresh(config);
    const { source } = this.real;
    const file = mocksFile(config, this.name);
    const version = JSON.stringify([source?.sdl, file && (await stampOfFiles([file]))]);
    if (!source || version === this.tried) return;
    this.tried = version;
    try {
      const server = await serveSubgraph({
        schema: await mockSchema(config, source),
        context: (request) => request,
        logger: this.log.logger(this.name, "info"),
        port: 0,
        mask_errors: false,
        shutdown: { timeout: "2s" },
      });
      this.servers.push(server);
      this.source = { ...source, url: server.url };
      this.ownFault = undefined;
      this.log.write(this.name, `Mocked at ${server.url}`);
    } catch (error) {
      this.ownFault = describeFault(error);
      this.log.write(this.name, this.ownFault);
    }
  }

  commit(): void {
    for (const earlier of this.servers.splice(0, this.servers.length - 1)) void earlier.close();
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.splice(0).map((server) => server.close()));
  }
}
