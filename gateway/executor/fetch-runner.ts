import type { Fetch } from "../planner/plan.js";
import { failedRequest } from "./failures.js";
import { Delivery } from "./fetching/delivery.js";
import { Gatherer } from "./fetching/gatherer.js";
import { Lot } from "./fetching/lot.js";
import { makeEntityRequest, makeRootRequest } from "./fetching/make-request.js";
import type { PreparedFetch } from "./fetching/prepared-fetch.js";
import { TYPE } from "./memory/layout.js";
import type { PreparedPlan } from "./prepared-plan.js";
import type { SendFetch, SubgraphRequest } from "./send-fetch.js";
import type { Workspace } from "./workspace.js";

/** About what the objects of a request to a subgraph take. */
const FETCH_BYTES = 2048;

export interface Listener {
  /** The fetch has been delivered, or was not needed. Those that waited for it start next. */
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
    private readonly space: Workspace,
    private readonly send: SendFetch,
    private readonly listener: Listener,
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
    const { space } = this;
    const prepared = this.plan.prepare(fetch);
    if (prepared.isRoot) {
      const lot = this.rootLot(prepared);
      if (lot) this.ask(fetch, makeRootRequest(prepared, space.variables), [lot]);
      return lot !== undefined;
    }
    const lots = new Gatherer(space).gather(prepared);
    if (lots.length === 0) return false;
    this.ask(fetch, makeEntityRequest(prepared, lots, space.variables, space.arena.bytes), lots);
    return true;
  }

  /** A root type may stand at many places of an answer, and is the same at each. */
  private rootLot({ batches }: PreparedFetch): Lot | undefined {
    const { reader, target } = batches[0]![0]!;
    const { arena } = this.space;
    const lot = new Lot(arena, target.selection, 1);
    const wanted = { reader, order: reader.fields };
    for (const record of this.space.recordsAt(target.mergePath)) {
      // In a union or under an interface, it stands among objects of other types.
      if (arena.table[record + TYPE] === reader.typeId) lot.claim(record, 0, wanted);
    }
    return lot.count > 0 ? lot : undefined;
  }

  private ask(fetch: Fetch, request: SubgraphRequest, lots: readonly Lot[]): void {
    const { batches, subgraph } = request;
    const held = FETCH_BYTES + request.body.length;
    this.space.memory.take(held);
    const delivery = new Delivery(this.space, fetch, { fetchId: fetch.id, lots, batches });
    const fail = (error: unknown): void =>
      this.settle(fetch, held, () => delivery.fail(failedRequest(subgraph, error)));
    try {
      this.send(request).then(
        (response) => this.settle(fetch, held, () => delivery.receive(response)),
        fail,
      );
    } catch (error) {
      queueMicrotask(() => fail(error));
    }
  }

  private settle(fetch: Fetch, held: number, deliver: () => void): void {
    if (this.isBroken) return;
    this.space.memory.give(held);
    try {
      deliver();
      this.run(this.end(fetch, []));
    } catch (error) {
      this.break(error);
    }
  }

  private isDataNull(fieldCount: number): boolean {
    const { arena, root } = this.space;
    const template = this.plan.template.caseFor(arena.table[root + TYPE]!)!;
    const fields = template.fields
      .slice(this.checkedFields, fieldCount)
      .filter(({ nonNull }) => nonNull[0]);
    this.checkedFields = fieldCount;
    this.isHalted ||= this.space.errorFinder().searchFields({ ...template, fields }, root);
    return this.isHalted;
  }

  private break(error: unknown): void {
    this.isBroken = true;
    this.listener.broke(error);
  }
}
