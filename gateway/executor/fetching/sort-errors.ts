import { remember } from "../../../common/remember.js";
import type { Failure } from "../memory/faults.js";
import { NULL } from "../memory/layout.js";
import { type Lot, SCANNED } from "./lot.js";
import { findNull, isIndex } from "./place-error.js";
import type { Asked } from "./scan-response.js";
import type { SubgraphError } from "./subgraph-errors.js";

/** By the index of their entity, and with their paths from there. */
export type EntityErrors = Map<number, SubgraphError[]>;

/** Each path that lacks an index costs a pass over the entities. Further ones stay loose. */
const MOST_SEARCHES = 16;

/** Finds the entity that each of a response's errors is about. */
export class SortedErrors {
  readonly byLot = new Map<Lot, EntityErrors>();
  /** Those that are about no entity in particular. */
  readonly loose: SubgraphError[] = [];
  private readonly pathless = new Set<Failure>();

  constructor(
    private readonly table: Int32Array,
    { lots, batches }: Asked,
    errors: readonly SubgraphError[],
  ) {
    const byKey = new Map<unknown, Lot | undefined>(
      batches.map(({ responseKey }, index) => [responseKey, lots[index]]),
    );
    const unindexed = new Map<Lot, SubgraphError[]>();
    const onlyLot = lots.length === 1 ? lots[0] : undefined;
    for (const error of errors) {
      const { failure, path } = error;
      if (batches.length === 0) {
        this.add(lots[0]!, 0, error);
        continue;
      }
      const hasKey = byKey.has(path[0]);
      const lot = hasKey ? byKey.get(path[0]) : onlyLot;
      const [first, ...rest] = hasKey ? path.slice(1) : path;
      const entity = typeof first === "string" && /^\d+$/.test(first) ? Number(first) : first;
      if (!lot || (typeof lot.received === "number" && lot.received !== lot.count))
        this.loose.push(error);
      else if (isIndex(entity) && entity < lot.count)
        this.add(lot, entity, { failure, path: rest });
      else if (isIndex(entity) || lot.received !== lot.count) this.loose.push(error);
      else {
        if (path.length === 0) this.pathless.add(failure);
        const below = typeof first === "string" ? [first, ...rest] : rest;
        remember(unindexed, lot, () => []).push({ failure, path: below });
      }
    }
    for (const [lot, ofLot] of unindexed) this.matchWithNulls(lot, ofLot);
  }

  private add(lot: Lot, entity: number, error: SubgraphError): void {
    const byEntity = remember(this.byLot, lot, () => new Map());
    remember(byEntity, entity, () => []).push(error);
  }

  /** Some servers leave the entity's index out of the path. Then only the nulls can tell it. */
  private matchWithNulls(lot: Lot, errors: readonly SubgraphError[]): void {
    const placed = this.byLot.get(lot);
    const entities = Array.from({ length: lot.count }, (_, entity) => entity);
    const lost = entities.filter((it) => !placed?.has(it) && this.scanned(lot, it) === NULL);
    if (lost.length === errors.length) {
      this.pair(lot, lost, errors);
      return;
    }

    const byPath = new Map<string, SubgraphError[]>();
    for (const error of errors) {
      // With no path at all, it may well be about something else.
      if (this.pathless.has(error.failure)) this.loose.push(error);
      else remember(byPath, error.path.join(), () => []).push(error);
    }
    const unexplained: SubgraphError[] = [];
    for (const [index, alike] of [...byPath.values()].entries()) {
      const { path } = alike[0]!;
      const withNull =
        index < MOST_SEARCHES ? entities.filter((it) => this.hasNullAt(lot, it, path)) : [];
      // With more nulls than errors, some of them are values, and nothing says which.
      if (withNull.length === alike.length) this.pair(lot, withNull, alike);
      else for (const error of alike) unexplained.push(error);
    }
    this.pair(lot, lost, unexplained);
  }

  /** In order. The last error also stands for the entities after it, as when one batch failed. */
  private pair(lot: Lot, entities: readonly number[], errors: readonly SubgraphError[]): void {
    if (errors.length === 0) return;
    for (const [index, entity] of entities.entries())
      this.add(lot, entity, errors[index] ?? errors.at(-1)!);
    for (const error of errors.slice(entities.length)) this.loose.push(error);
  }

  private hasNullAt(lot: Lot, entity: number, path: readonly unknown[]): boolean {
    const record = this.scanned(lot, entity);
    const { reader } = lot.wantedBy(lot.newestClaim(entity));
    if (record <= 0) return false;
    return findNull(this.table, reader, { record, layout: "scanOffset" }, path).rest !== undefined;
  }

  private scanned(lot: Lot, entity: number): number {
    return this.table[lot.newestClaim(entity) + SCANNED]!;
  }
}
