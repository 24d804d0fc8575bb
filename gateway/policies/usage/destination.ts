import type { GraphQLSchema } from "graphql";
import type { Client } from "../../../server/telemetry/client-of.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { Signature } from "./signature.js";

/** One run of an operation. A subscription is used when it starts. */
export interface Use {
  readonly client: Client;
  /** Set if the client named its document instead of sending it. */
  readonly documentId: string | undefined;
  readonly durationMs: number;
  readonly errorCount: number;
}

/** A place that usage goes to. `Entry` is its own form of an operation. */
export interface Destination<Entry = unknown> {
  /** Whether it needs a use's duration and errors, which costs a hook at each request's end. */
  readonly needsOutcome: boolean;
  onSupergraph?(supergraph: Supergraph): void;
  /** Called when an operation is new. The entry is plain data, and is cached by its size as JSON. */
  describe(signature: Signature, schema: GraphQLSchema): Entry;
  /** On the path of a request. */
  count(entry: Entry, use: Use): void;
  /** For a request that was refused with this code before it had a valid operation. */
  countInvalid?(code: string, use: Use): void;
  /** Passes on what has been counted. Never rejects. */
  flush(): Promise<void>;
  /** Flushes for the last time. It does not wait long for a far end that is down. */
  close(): Promise<void>;
}
