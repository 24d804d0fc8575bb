// What the gateway tells the page. The two ship together, so none of this is a public contract.

export interface GraphModel {
  /** Changes with the supergraph. */
  readonly version: string;
  /** The API schema. */
  readonly sdl: string;
  readonly subgraphs: readonly { readonly name: string; readonly url: string }[];
  readonly types: readonly TypeModel[];
}

export interface TypeModel {
  readonly name: string;
  readonly kind: "object" | "interface" | "union";
  readonly description: string | undefined;
  readonly accessible: boolean;
  readonly subgraphs: readonly string[];
  readonly keys: readonly KeyModel[];
  readonly fields: readonly FieldModel[];
  /** The object types of an interface or a union. */
  readonly members: readonly string[];
}

export interface KeyModel {
  readonly subgraph: string;
  readonly fields: string;
  readonly resolvable: boolean;
}

export interface FieldModel {
  readonly name: string;
  readonly type: string;
  /** The composite type that it returns, if it does. */
  readonly target: string | undefined;
  readonly accessible: boolean;
  /** The subgraphs that resolve it. A note is such as `requires price weight`. */
  readonly resolvers: readonly { readonly subgraph: string; readonly notes: readonly string[] }[];
}

export interface Status {
  /** That of the `GraphModel`. */
  readonly version: string;
  readonly subgraphs: readonly SubgraphStatus[];
  readonly buildFaults: readonly BuildFault[];
}

/** Under `sennit dev`, something that keeps the latest edits from being served. */
export interface BuildFault {
  /** Its label in the log: a subgraph's name, or such as `compose`. */
  readonly source: string;
  readonly text: string;
}

export type Health = "idle" | "healthy" | "degraded" | "down";

/** A subgraph's last minute. */
export interface SubgraphStatus {
  readonly name: string;
  readonly health: Health;
  readonly requests: number;
  /** Requests that failed, or whose response had errors. */
  readonly errors: number;
  readonly perSecond: number;
  readonly p50Ms: number | undefined;
  readonly p95Ms: number | undefined;
  readonly lastErrorCode: string | undefined;
  /** One for each second, oldest first. */
  readonly history: readonly (readonly [requests: number, errors: number])[];
}

export interface Traffic {
  readonly recent: readonly TraceSummary[];
  readonly slowest: readonly TraceSummary[];
}

export interface TraceSummary {
  readonly id: string;
  readonly requestId: string;
  /** As `Date.now()` counts. */
  readonly endedAt: number;
  readonly durationMs: number;
  readonly kind: "query" | "mutation" | "subscription" | undefined;
  readonly name: string | undefined;
  /** The first root fields, by which to know an operation that has no name. */
  readonly rootFields: string;
  readonly outcome: "running" | "ok" | "errors" | "refused" | "cancelled" | "failed";
  readonly errorCount: number;
  readonly fetchCount: number;
}

/** What became of one operation. */
export interface Trace extends TraceSummary {
  /** Absent if it was refused before it was found valid. */
  readonly operation: string | undefined;
  readonly plan: PlanSketch | undefined;
  /** For a subscription, those of its latest event. */
  readonly spans: readonly Span[];
  /** How many events a subscription has had. */
  readonly events: number;
  /** Why it was refused, or why its stream broke off. */
  readonly faults: readonly Fault[];
}

export interface PlanSketch {
  readonly rounds: number;
  readonly requests: number;
  /** Fewer than `requests`, if the plan was too large to keep whole. */
  readonly fetches: readonly PlannedFetch[];
}

export interface PlannedFetch {
  readonly id: number;
  readonly subgraph: string;
  readonly round: number;
  readonly after: readonly number[];
  readonly deferred: boolean;
  readonly operation: string;
  readonly paths: readonly string[];
  /** What it sends for an entity, such as `Product { upc price }`. */
  readonly representations: readonly string[];
}

/** A fetch as it ran. */
export interface Span {
  readonly fetchId: number;
  /** From the start of the operation, or from the first fetch of a subscription's event. */
  readonly startMs: number;
  readonly durationMs: number;
  readonly outcome: "running" | "ok" | "errors" | "failed" | "cancelled";
  /** False if a cache, a plugin or another client's request in flight gave the answer. */
  readonly reachedSubgraph: boolean;
  /** Absent for a fetch of root fields. */
  readonly representations: { readonly found: number; readonly sent: number } | undefined;
  readonly status: number | undefined;
  readonly bytes: number | undefined;
  readonly faults: readonly Fault[];
}

export interface Fault {
  readonly code: string | undefined;
  /** Only for whoever ran the operation in Explore, because it may quote a value. */
  readonly message?: string;
}

/** An event of the stream that answers Explore. */
export interface RunEvent {
  /** A GraphQL response, or a part of one. */
  readonly result?: unknown;
  readonly trace: Trace;
}
