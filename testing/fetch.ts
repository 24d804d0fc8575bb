/** A request that the gateway sent to a subgraph. */
export interface Fetch {
  readonly subgraph: string;
  readonly query: string;
  /** Entities are asked for in `representations`. */
  readonly variables: Readonly<Record<string, unknown>>;
}
