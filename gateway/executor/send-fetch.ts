import type { IncomingHttpHeaders } from "node:http";
import type { ErrorMask } from "./fetching/subgraph-errors.js";

/** One POST that the executor wants made. */
export interface SubgraphRequest {
  readonly subgraph: string;
  readonly kind: "query" | "mutation" | "subscription";
  /** `{"query":…,"variables":…}` in UTF-8. The receiver may keep it. */
  readonly body: Buffer;
  /** The operation inside `body`. */
  readonly query: string;
  /** The plan's fetch that it is. */
  readonly fetchId: number;
  /** One for each `_entities` field in the operation. */
  readonly batches: readonly EntityBatch[];
}

export interface EntityBatch {
  /** The variable that holds the representations. */
  readonly variable: string;
  /** Where the entities stand under `data`. */
  readonly responseKey: string;
  /** The text of the selection, which with the other variables decides what an entity holds. */
  readonly selection: string;
  /** Entities that wanted this selection. */
  readonly found: number;
  /** Distinct representations among them. */
  readonly sent: number;
}

/** Whatever the subgraph answered, after decompression. The executor judges the body. */
export interface SubgraphResponse {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Uint8Array;
  /** Set when the config hides some of this subgraph's errors. */
  readonly mask?: ErrorMask;
}

/** Takes a response's body as it arrives. Its methods throw if there is no memory for it. */
export interface BodySink {
  /** Starts a body, in place of any before it. `expected` is its length, or zero if unknown. */
  begin(expected: number): void;
  /** False if it cannot take this chunk. `finish` then gives those before it. */
  write(chunk: Uint8Array): boolean;
  /** The body. It is the execution's memory, so nothing else may keep it. */
  finish(): Uint8Array;
}

/** Rejects with a `SubgraphFailure` when no whole response arrived. */
export type SendFetch = (request: SubgraphRequest, sink?: BodySink) => Promise<SubgraphResponse>;

/** Clients see the code and the message, so neither may hold a URL. `cause` is for the log. */
export class SubgraphFailure extends Error {
  override readonly name = "SubgraphFailure";
  /** The config key of the limit that was passed, if one was. */
  readonly setting: string | undefined;

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions & { setting?: string },
  ) {
    super(message, options);
    this.setting = options?.setting;
  }
}
