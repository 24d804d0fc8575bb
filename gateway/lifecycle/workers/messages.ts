/** The number of workers, in each one's environment. A gateway in someone else's cluster has none. */
export const WORKER_VARIABLE = "SENNIT_WORKER";

/** The action whose answers the primary remembers, so that totals outlive a worker. */
export const METRICS_ACTION = "metrics";

/** Calls the usage record, which the primary keeps unless Redis does. */
export const USAGE_ACTION = "usage";

/** With these two, a worker tells the primary what it serves, and a new one asks what was served. */
export const SERVED_ACTION = "served";
export const HISTORY_ACTION = "history";

/** Asks the primary to have one worker run an action. Its input is a `WorkerCall`. */
export const ONE_WORKER_ACTION = "one_worker";

export interface WorkerCall {
  readonly worker: number;
  readonly action: string;
  readonly input: unknown;
}

/** The SDL with which the gateway started, and the last that a worker put into service. */
export interface SupergraphHistory {
  readonly first: string;
  readonly last: string;
}

/** What running an action came to. */
export type Outcome = { readonly value: unknown } | { readonly error: string };

/** Asks for an action to be run. `id` comes back in the `Result`. */
export interface Call {
  readonly sennit: "call";
  readonly id: number;
  readonly action: string;
  readonly input: unknown;
}

export interface Result {
  readonly sennit: "result";
  readonly id: number;
  readonly outcome: Outcome;
}

/** A worker serves. The primary reads no config, so it learns these from its workers. */
export interface Ready {
  readonly sennit: "ready";
  readonly url: string;
  readonly adminUrl: string | undefined;
  /** The config file in force, or `none`. */
  readonly config: string;
  readonly logLevel: string;
}

/** What the primary and a worker tell each other. */
export type Message = Call | Result | Ready;
