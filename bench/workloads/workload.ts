import type { GraphQLFieldResolver } from "graphql";

/** An object in a subgraph. A representation is one as it stands. */
export type Row = Record<string, unknown>;

export interface Graph {
  readonly name: string;
  readonly subgraphs: readonly { name: string; sdl: string }[];
  /** Resolves every field of every subgraph, but for `_entities`. */
  readonly resolve: GraphQLFieldResolver<Row, unknown, Row>;
}

export interface Request {
  readonly query: string;
  readonly variables?: Row;
}

export interface Workload {
  readonly name: string;
  readonly graph: Graph;
  /** Sent in turn. Under load, `UNIQUE` in a request becomes a name that was never sent before. */
  readonly requests: readonly Request[];
  readonly connections: number;
  /** Milliseconds that each subgraph waits before it answers. */
  readonly delays?: Readonly<Record<string, number>>;
  /** Each request carries another token, and the gateways that can check it do. */
  readonly guarded?: boolean;
}

export const UNIQUE = "UNIQUE";
