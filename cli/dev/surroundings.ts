import type { Environment } from "./environment.js";
import type { InspectorAddresses } from "./inspector-addresses.js";
import type { LabelledLog } from "./labelled-log.js";

/** What all local subgraphs share. */
export interface Surroundings {
  readonly log: LabelledLog;
  readonly environment: Environment;
  /** Only with `--inspect`. */
  readonly inspectors?: InspectorAddresses | undefined;
  /** From `--mock`: the subgraphs to mock, or `true` for all that run elsewhere. */
  readonly mock?: true | readonly string[] | undefined;
}
