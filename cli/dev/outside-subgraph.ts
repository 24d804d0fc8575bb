import { type Config, readSubgraph } from "../../composition/read-subgraphs.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";
import { describeFault } from "./describe-fault.js";
import type { LabelledLog } from "./labelled-log.js";
import type { Member } from "./member.js";

const POLL_INTERVAL_MS = 2000;

/** A subgraph that runs elsewhere. Its schema is a file, a string in the config, or is polled. */
export class OutsideSubgraph implements Member {
  source: SubgraphSource | undefined;
  fault: string | undefined;
  private nextPoll = 0;

  constructor(
    readonly name: string,
    private readonly log: LabelledLog,
  ) {}

  async refresh(config: Config): Promise<void> {
    if (!config.value.subgraphs[this.name]?.schema.subgraph_url) return this.read(config);
    if (performance.now() < this.nextPoll) return;
    // Not awaited: a slow server must not hold up local changes.
    this.nextPoll = Number.POSITIVE_INFINITY;
    void this.read(config).then(() => {
      this.nextPoll = performance.now() + POLL_INTERVAL_MS;
    });
  }

  private async read(config: Config): Promise<void> {
    try {
      this.source = await readSubgraph(config, this.name);
      if (this.fault) this.log.write(this.name, "The schema can be read now.");
      this.fault = undefined;
    } catch (error) {
      const fault = describeFault(error);
      if (fault !== this.fault) this.log.write(this.name, fault);
      this.fault = fault;
    }
  }
}
