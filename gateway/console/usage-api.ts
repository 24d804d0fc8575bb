// What the gateway tells the page about usage. Like api.ts, it is no public contract.

export interface UsageModel {
  /** Such as `14 days`. */
  readonly covered: string;
  readonly fields: readonly FieldUsage[];
}

export interface FieldUsage {
  readonly coordinate: string;
  /** The reason, if it is deprecated. */
  readonly deprecation: string | undefined;
  /** How many operations that ran have used it. */
  readonly count: number;
  readonly clientCount: number;
  /** Those that use it most. */
  readonly clients: readonly {
    readonly client: string;
    readonly version: string;
    readonly count: number;
    /** A day, in UTC. */
    readonly last: string;
  }[];
  readonly operations: readonly {
    readonly id: string;
    readonly name: string | undefined;
    readonly count: number;
  }[];
}
