import type { Operation } from "../../server/document/operation.js";
import { SharedMemory } from "../../server/memory/share.js";
import type { DeferredFragment, Fetch, Plan, Projection, ResponseField } from "../planner/plan.js";
import { PreparedFetch } from "./fetching/prepared-fetch.js";
import { passThroughFields } from "./reading/pass-through.js";
import { type Template, Templates } from "./writing/templates.js";

/** A plan, with what the executor works out once for all of its executions. */
export class PreparedPlan implements Plan {
  readonly operation: Operation;
  readonly output: Projection;
  readonly fetches: readonly Fetch[];
  readonly deferred: readonly DeferredFragment[];
  readonly memory: SharedMemory;
  readonly template: Template;
  /** By a fetch's id, the fetches that wait for it. */
  readonly dependents: readonly Fetch[][];
  private readonly templates = new Templates();
  private readonly prepared: (PreparedFetch | undefined)[];
  private lazyPassThrough: ReadonlySet<ResponseField> | undefined;

  /** @param bytes About the memory that it takes, once every fetch is prepared. */
  constructor({ operation, output, fetches, deferred }: Plan, bytes: number) {
    this.memory = new SharedMemory(bytes);
    this.operation = operation;
    this.output = output;
    this.fetches = fetches;
    this.deferred = deferred;
    this.template = this.templates.of(output);
    this.prepared = fetches.map(() => undefined);
    this.dependents = fetches.map(() => []);
    for (const fetch of fetches) for (const id of fetch.after) this.dependents[id]!.push(fetch);
  }

  get passThrough(): ReadonlySet<ResponseField> {
    this.lazyPassThrough ??= passThroughFields(this);
    return this.lazyPassThrough;
  }

  prepare(fetch: Fetch): PreparedFetch {
    this.prepared[fetch.id] ??= new PreparedFetch(fetch, this.operation, this.templates);
    return this.prepared[fetch.id]!;
  }
}
