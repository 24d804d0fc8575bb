import type { Request } from "../operation/draw-operation.js";
import type { Session, StrictSubgraph } from "../oracle/strict-subgraph.js";

/** Hands a request body to the named subgraph, and resolves to its response body. */
export type CallSubgraph = (subgraph: string, body: Uint8Array) => Promise<Buffer>;

/** The subgraphs' side of one operation. */
export interface Behind {
  readonly call: CallSubgraph;
  /** For a gateway that runs the subgraphs' schemas itself, and so does not use `call`. */
  readonly session: Session;
  readonly traffic: string[];
}

/** A gateway on trial, serving one supergraph. */
export interface Gateway {
  /** Whether it follows `request.labels`, or decides on `@override` labels itself. */
  readonly takesLabels: boolean;
  /** Resolves to the JSON payloads: several only if `defer` is on. */
  ask(request: Request, defer: boolean, behind: Behind): Promise<string[]>;
  plan(request: Request, defer: boolean): string;
  close(): Promise<void>;
}

export type StartGateway = (supergraph: string, subgraphs: StrictSubgraph[]) => Promise<Gateway>;

/** Supergraphs are composed with this origin, which a gateway on sockets swaps for a real one. */
export const SUBGRAPH_ORIGIN = "http://127.0.0.1:1";

/** Throws on bytes that are not UTF-8, and keeps a byte-order mark for the JSON parser to refuse. */
export function decodeStrictly(bytes: Uint8Array): string {
  return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
}
