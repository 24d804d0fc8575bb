import type { Fetch } from "../planner/plan.js";
import type { ExecutionContext } from "./execution-context.js";
import { failedRequest } from "./failures.js";
import { EntityList } from "./fetching/entity-list.js";
import { makeEntityRequest, makeRootRequest } from "./fetching/make-request.js";
import type { PreparedFetch } from "./fetching/prepared-fetch.js";
import { RepresentationCollector } from "./fetching/representation-collector.js";
import { ResponseMerger } from "./fetching/response-merger.js";
import { ArenaSink } from "./memory/arena-sink.js";
import { TYPE } from "./memory/layout.js";
import type { PreparedPlan } from "./prepared-plan.js";
import type { SendFetch, SubgraphRequest } from "./send-fetch.js";

/** About what the objects of a request to a subgraph take. */
const FETCH_BYTES = 2048;

export interface FetchListener {
  /** The fetch has been merged, or was not needed. Those that waited for it start next. */
  ended(fetch: Fetch): void;
  /** The execution cannot go on. A subgraph's failure never leads here. */
  broke(error: unknown): void;
}

/** Starts each fetch of a plan as soon as those that it waits for have ended. */
export class FetchRunner {
  /** By a fetch's id, how many others it still waits for. */
  private readonly waits: number[];
  private isBroken = false;
  /** Set once a mutation's field has made `data` null, after which no other may run. */
  private isHalted = false;
  /** How many of a mutation's fields have been looked at for that. */
  private checkedFields = 0;

  constructor(
    private readonly plan: PreparedPlan,
    private readonly context: ExecutionContext,
    private readonly send: SendFetch,
    private readonly listener: FetchListener,
  ) {
    this.waits = plan.fetches.map(({ after }) => after.length);
  }

  start(): void {
    try {
      for (const fetch of this.plan.fetches) if (fetch.after.length === 0) this.run([fetch]);
    } catch (error) {
      this.break(error);
    }
  }

  /** A loop and not a recursion: thousands of fetches in a row may turn out to be needless. */
  private run(ready: Fetch[]): void {
    for (const fetch of ready) if (!this.launch(fetch)) this.end(fetch, ready);
  }

  private end(fetch: Fetch, ready: Fetch[]): Fetch[] {
    for (const next of this.plan.dependents[fetch.id]!) {
      if (--this.waits[next.id]! === 0) ready.push(next);
    }
    this.listener.ended(fetch);
    return ready;
  }

  /** Returns false if there is nothing to ask. */
  private launch(fetch: Fetch): boolean {
    if (fetch.fieldsBefore > 0 && this.isDataNull(fetch.fieldsBefore)) return false;
    const { context } = this;
    const prepared = this.plan.prepare(fetch);
    if (prepared.isRoot) {
      const list = this.rootList(prepared);
      if (list) this.ask(fetch, makeRootRequest(prepared, context.variables), [list]);
      return list !== undefined;
    }
    const entityLists = new RepresentationCollector(context).collect(prepared);
    if (entityLists.length === 0) return false;
    this.ask(
      fetch,
      makeEntityRequest(prepared, entityLists, context.variables, context.arena.bytes),
      entityLists,
    );
    return true;
  }

  /** A root type may stand at many places of an answer, and is the same at each. */
  private rootList({ batches }: PreparedFetch): EntityList | undefined {
    const { reader, target } = batches[0]![0]!;
    const { arena } = this.context;
    const list = new EntityList(arena, target.selection, 1);
    const entityReader = { reader, order: reader.fields };
    for (const record of this.context.recordsAt(target.mergePath)) {
      // In a union or under an interface, it stands among objects of other types.
      if (arena.table[record + TYPE] === reader.typeId) list.addTarget(record, 0, entityReader);
    }
    return list.count > 0 ? list : undefined;
  }

  private ask(fetch: Fetch, request: SubgraphRequest, entityLists: readonly EntityList[]): void {
    const { batches, subgraph } = request;
    const held = FETCH_BYTES + request.body.length;
    this.context.memory.take(held);
    const merger = new ResponseMerger(this.context, fetch, {
      fetchId: fetch.id,
      entityLists,
      batches,
    });
    const fail = (error: unknown): void =>
      this.settle(fetch, held, () => merger.fail(failedRequest(subgraph, error)));
    try {
      this.send(request, new ArenaSink(this.context)).then(
        (response) => this.settle(fetch, held, () => merger.receive(response)),
        fail,
      );
    } catch (error) {
      queueMicrotask(() => fail(error));
    }
  }

  private settle(fetch: Fetch, held: number, merge: () => void): void {
    if (this.isBroken) return;
    this.context.memory.give(held);
    try {
      merge();
      this.run(this.end(fetch, []));
    } catch (error) {
      this.break(error);
    }
  }

  private isDataNull(fieldCount: number): boolean {
    const { arena, root } = this.context;
    const template = this.plan.template.caseFor(arena.table[root + TYPE]!)!;
    const fields = template.fields
      .slice(this.checkedFields, fieldCount)
      .filter(({ nonNull }) => nonNull[0]);
    this.checkedFields = fieldCount;
    this.isHalted ||= this.context.errorFinder().searchFields({ ...template, fields }, root);
    return this.isHalted;
  }

  private break(error: unknown): void {
    this.isBroken = true;
    this.listener.broke(error);
  }
}
