import type { Config } from "../../composition/read-subgraphs.js";
import type { SubgraphSource } from "../../composition/subgraph-source.js";

/** A subgraph of the graph under development. */
export interface Member {
  /** Its latest schema that had no fault of its own, if there has been one. */
  readonly source: SubgraphSource | undefined;
  /** Why it lags behind its files or its server, while it does. */
  readonly fault: string | undefined;
  readonly name: string;
  /** Catches up with its files or its server. It logs faults, and never rejects for one. */
  refresh(config: Config): Promise<void>;
  /** The gateway now serves `source`, so whatever waited for that can go live. */
  commit?(): void;
  close?(): Promise<void>;
}
