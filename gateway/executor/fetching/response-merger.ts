/**
 * Merges a subgraph's response into the records that it was fetched for.
 *
 * In: a response, or why there is none. Out: filled slots, and field errors at those that stay
 * empty.
 * Scan all of the response first, so that a broken one changes nothing. Find the entity that each
 * of its errors is about. Then give each waiting record its entity's values, and follow each
 * error's path from the record to the null that it explains.
 */
import type { Fetch } from "../../planner/plan.js";
import type { ExecutionContext } from "../execution-context.js";
import { invalidResponse, unusableResponse } from "../failures.js";
import type { Failure } from "../memory/field-errors.js";
import { ABSENT, NULL } from "../memory/layout.js";
import { NotJson } from "../reading/json-text.js";
import { RecordMerger } from "../reading/record-merger.js";
import type { SubgraphResponse } from "../send-fetch.js";
import { ENTITY, type EntityList, type EntityReader, SCANNED } from "./entity-list.js";
import { failFields } from "./fail-fields.js";
import { isAbsorbedIn, placeError } from "./place-error.js";
import { type SentFetch, scanResponse } from "./scan-response.js";
import { type EntityErrors, SortedErrors } from "./sort-errors.js";
import { readSubgraphErrors, type SubgraphError } from "./subgraph-errors.js";

const NO_ERRORS: readonly SubgraphError[] = [];

export class ResponseMerger {
  private readonly subgraph: string;
  private errors = NO_ERRORS;
  private status = 200;

  constructor(
    private readonly context: ExecutionContext,
    private readonly fetch: Fetch,
    private readonly sent: SentFetch,
  ) {
    this.subgraph = fetch.subgraph.name;
  }

  receive({ status, body, mask }: SubgraphResponse): void {
    const { context, sent, subgraph } = this;
    try {
      this.errors = readSubgraphErrors(scanResponse(context, sent, body), subgraph, mask);
    } catch (error) {
      if (!(error instanceof NotJson)) throw error;
      this.fail(unusableResponse(subgraph, status, "is not a JSON object in UTF-8"));
      return;
    }
    this.status = status;
    const sorted = this.errors.length > 0 ? this.sortErrors() : undefined;
    for (const list of sent.entityLists) this.mergeList(list, sorted?.get(list));
  }

  fail(failure: Failure): void {
    for (const list of this.sent.entityLists) this.failList(list, failure);
  }

  private sortErrors(): Map<EntityList, EntityErrors> {
    const { arena, fieldErrors } = this.context;
    const { byList, unlocated } = new SortedErrors(arena.table, this.sent, this.errors);
    for (const { failure } of unlocated)
      fieldErrors.addUnlocated(failure, this.fetch.deferredFragment);
    return byList;
  }

  private mergeList(list: EntityList, errors: EntityErrors | undefined): void {
    const { received, count } = list;
    if (received === "other" || (typeof received === "number" && received !== count)) {
      const got = received === "other" ? "no list" : `a list of ${received}`;
      this.failList(
        list,
        invalidResponse(this.subgraph, `has ${got} for ${count} representations`),
      );
      return;
    }
    const { arena } = this.context;
    const merger = new RecordMerger(arena, this.context.workLimit, this.fetch.id);
    for (let index = 0; index < list.waitingCount; index++) {
      const record = list.recordAt(index);
      const result = list.resultAt(index);
      const entityReader = list.readerOf(result);
      const value = received === count ? arena.table[result + SCANNED]! : ABSENT;
      const isMerged = value > 0 && merger.entity(entityReader.reader, record, value);
      const own = errors?.get(arena.table[result + ENTITY]!);
      if (!isMerged || own) this.explain(entityReader, record, isMerged ? undefined : value, own);
    }
  }

  /** @param lost What stood in the entity's place, unless it was merged. */
  private explain(
    { reader, order }: EntityReader,
    record: number,
    lost: number | undefined,
    errors = NO_ERRORS,
  ): void {
    const { arena, fieldErrors } = this.context;
    // An error that names none of the fields is about the entity as a whole.
    const whole =
      lost === undefined ? undefined : errors.find(({ path }) => !reader.fieldFor(path[0]));
    for (const error of errors) {
      const isPlaced =
        error !== whole &&
        placeError(this.context, reader, record, error, this.fetch.deferredFragment);
      if (!isPlaced) fieldErrors.addUnlocated(error.failure, this.fetch.deferredFragment);
    }
    if (lost === undefined) return;

    const cause = whole ?? errors.find(({ path }) => !isAbsorbedIn(reader, path)) ?? errors[0];
    if (lost === NULL && !cause && this.sent.batches.length > 0) {
      // The subgraph does not know the entity, which is no error unless a field rules null out.
      for (const { offset } of order) {
        if (arena.table[record + offset] === ABSENT) arena.table[record + offset] = NULL;
      }
      return;
    }
    const failure = cause?.failure ?? this.whyLost(lost);
    failFields(fieldErrors, reader, order, record, {
      failure,
      kind: cause && !whole ? "sibling" : "fetch",
    });
  }

  private whyLost(value: number): Failure {
    const { subgraph, status, errors } = this;
    if (value !== ABSENT && value !== NULL) {
      return invalidResponse(
        subgraph,
        "has something else in place of an object that was asked for",
      );
    }
    return errors[0]?.failure ?? unusableResponse(subgraph, status, "has neither data nor errors");
  }

  private failList(list: EntityList, failure: Failure): void {
    const { fieldErrors } = this.context;
    fieldErrors.addUnlocated(failure, this.fetch.deferredFragment);
    for (let index = 0; index < list.waitingCount; index++) {
      const { reader, order } = list.readerOf(list.resultAt(index));
      failFields(fieldErrors, reader, order, list.recordAt(index), { failure, kind: "fetch" });
    }
  }
}
