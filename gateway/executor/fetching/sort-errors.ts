import { remember } from "../../../common/remember.js";
import type { Failure } from "../memory/field-errors.js";
import { NULL } from "../memory/layout.js";
import { type EntityList, SCANNED } from "./entity-list.js";
import { findNull, isIndex } from "./place-error.js";
import type { SentFetch } from "./scan-response.js";
import type { SubgraphError } from "./subgraph-errors.js";

/** By the index of their entity, and with their paths from there. */
export type EntityErrors = Map<number, SubgraphError[]>;

/** Each path that lacks an index costs a pass over the entities. Further ones stay unlocated. */
const MOST_SEARCHES = 16;

/** Finds the entity that each of a response's errors is about. */
export class SortedErrors {
  readonly byList = new Map<EntityList, EntityErrors>();
  /** Those that are about no entity in particular. */
  readonly unlocated: SubgraphError[] = [];
  private readonly pathless = new Set<Failure>();

  constructor(
    private readonly table: Int32Array,
    { entityLists, batches }: SentFetch,
    errors: readonly SubgraphError[],
  ) {
    const byKey = new Map<unknown, EntityList | undefined>(
      batches.map(({ responseKey }, index) => [responseKey, entityLists[index]]),
    );
    const unindexed = new Map<EntityList, SubgraphError[]>();
    const onlyList = entityLists.length === 1 ? entityLists[0] : undefined;
    for (const error of errors) {
      const { failure, path } = error;
      if (batches.length === 0) {
        this.add(entityLists[0]!, 0, error);
        continue;
      }
      const hasKey = byKey.has(path[0]);
      const list = hasKey ? byKey.get(path[0]) : onlyList;
      const [first, ...rest] = hasKey ? path.slice(1) : path;
      const entity = typeof first === "string" && /^\d+$/.test(first) ? Number(first) : first;
      if (!list || (typeof list.received === "number" && list.received !== list.count))
        this.unlocated.push(error);
      else if (isIndex(entity) && entity < list.count)
        this.add(list, entity, { failure, path: rest });
      else if (isIndex(entity) || list.received !== list.count) this.unlocated.push(error);
      else {
        if (path.length === 0) this.pathless.add(failure);
        const below = typeof first === "string" ? [first, ...rest] : rest;
        remember(unindexed, list, () => []).push({ failure, path: below });
      }
    }
    for (const [list, ofList] of unindexed) this.matchWithNulls(list, ofList);
  }

  private add(list: EntityList, entity: number, error: SubgraphError): void {
    const byEntity = remember(this.byList, list, () => new Map());
    remember(byEntity, entity, () => []).push(error);
  }

  /** Some servers leave the entity's index out of the path. Then only the nulls can tell it. */
  private matchWithNulls(list: EntityList, errors: readonly SubgraphError[]): void {
    const placed = this.byList.get(list);
    const entities = Array.from({ length: list.count }, (_, entity) => entity);
    const lost = entities.filter((it) => !placed?.has(it) && this.scanned(list, it) === NULL);
    if (lost.length === errors.length) {
      this.pair(list, lost, errors);
      return;
    }

    const byPath = new Map<string, SubgraphError[]>();
    for (const error of errors) {
      // With no path at all, it may well be about something else.
      if (this.pathless.has(error.failure)) this.unlocated.push(error);
      else remember(byPath, error.path.join(), () => []).push(error);
    }
    const unexplained: SubgraphError[] = [];
    for (const [index, alike] of [...byPath.values()].entries()) {
      const { path } = alike[0]!;
      const withNull =
        index < MOST_SEARCHES ? entities.filter((it) => this.hasNullAt(list, it, path)) : [];
      // With more nulls than errors, some of them are values, and nothing says which.
      if (withNull.length === alike.length) this.pair(list, withNull, alike);
      else for (const error of alike) unexplained.push(error);
    }
    this.pair(list, lost, unexplained);
  }

  /** In order. The last error also stands for the entities after it, as when one batch failed. */
  private pair(
    list: EntityList,
    entities: readonly number[],
    errors: readonly SubgraphError[],
  ): void {
    if (errors.length === 0) return;
    for (const [index, entity] of entities.entries())
      this.add(list, entity, errors[index] ?? errors.at(-1)!);
    for (const error of errors.slice(entities.length)) this.unlocated.push(error);
  }

  private hasNullAt(list: EntityList, entity: number, path: readonly unknown[]): boolean {
    const record = this.scanned(list, entity);
    const { reader } = list.readerOf(list.newestResult(entity));
    if (record <= 0) return false;
    return findNull(this.table, reader, { record, layout: "scanOffset" }, path).rest !== undefined;
  }

  private scanned(list: EntityList, entity: number): number {
    return this.table[list.newestResult(entity) + SCANNED]!;
  }
}
