import type { Operation } from "../../server/document/operation.js";
import type { DeferredFragment, Fetch, Plan, Projection } from "../planner/plan.js";
import { PreparedFetch } from "./fetching/prepared-fetch.js";
import { type Template, Templates } from "./writing/templates.js";

/** A plan, with what the executor works out once for all of its executions. */
export class PreparedPlan implements Plan {
  readonly operation: Operation;
  readonly output: Projection;
  readonly fetches: readonly Fetch[];
  readonly deferred: readonly DeferredFragment[];
  readonly template: Template;
  /** By a fetch's id, the fetches that wait for it. */
  readonly dependents: readonly Fetch[][];
  private readonly templates = new Templates();
  private readonly prepared: (PreparedFetch | undefined)[];

  /** @param bytes About the memory that it takes, once every fetch is prepared. */
  constructor(
    { operation, output, fetches, deferred }: Plan,
    readonly bytes: number,
  ) {
    this.operation = operation;
    this.output = output;
    this.fetches = fetches;
    this.deferred = deferred;
    this.template = this.templates.of(output);
    this.prepared = fetches.map(() => undefined);
    this.dependents = fetches.map(() => []);
    for (const fetch of fetches) for (const id of fetch.after) this.dependents[id]!.push(fetch);
  }

  prepare(fetch: Fetch): PreparedFetch {
    this.prepared[fetch.id] ??= new PreparedFetch(fetch, this.operation, this.templates);
    return this.prepared[fetch.id]!;
  }
}
