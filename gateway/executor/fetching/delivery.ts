import type { Fetch } from "../../planner/plan.js";
import { invalidResponse, unusableResponse } from "../failures.js";
import type { Failure } from "../memory/faults.js";
import { ABSENT, NULL } from "../memory/layout.js";
import { NotJson } from "../reading/json-text.js";
import { Merger } from "../reading/merger.js";
import type { SubgraphResponse } from "../send-fetch.js";
import type { Workspace } from "../workspace.js";
import { coverFields } from "./cover-fields.js";
import { ENTITY, type Lot, SCANNED, type Wanted } from "./lot.js";
import { isAbsorbedIn, placeError } from "./place-error.js";
import { type Asked, scanResponse } from "./scan-response.js";
import { type EntityErrors, SortedErrors } from "./sort-errors.js";
import { readSubgraphErrors, type SubgraphError } from "./subgraph-errors.js";

const NO_ERRORS: readonly SubgraphError[] = [];

/** Hands what one request brought, values and errors, to the records that wait for it. */
export class Delivery {
  private readonly subgraph: string;
  private errors = NO_ERRORS;
  private status = 200;

  constructor(
    private readonly space: Workspace,
    private readonly fetch: Fetch,
    private readonly asked: Asked,
  ) {
    this.subgraph = fetch.subgraph.name;
  }

  receive({ status, body, mask }: SubgraphResponse): void {
    const { space, asked, subgraph } = this;
    try {
      this.errors = readSubgraphErrors(scanResponse(space.arena, asked, body), subgraph, mask);
    } catch (error) {
      if (!(error instanceof NotJson)) throw error;
      this.fail(unusableResponse(subgraph, status, "is not a JSON object in UTF-8"));
      return;
    }
    this.status = status;
    const sorted = this.errors.length > 0 ? this.sortErrors() : undefined;
    for (const lot of asked.lots) this.deliverLot(lot, sorted?.get(lot));
  }

  fail(failure: Failure): void {
    for (const lot of this.asked.lots) this.failLot(lot, failure);
  }

  private sortErrors(): Map<Lot, EntityErrors> {
    const { arena, faults } = this.space;
    const { byLot, loose } = new SortedErrors(arena.table, this.asked, this.errors);
    for (const { failure } of loose) faults.addLoose(failure, this.fetch.deferredFragment);
    return byLot;
  }

  private deliverLot(lot: Lot, errors: EntityErrors | undefined): void {
    const { received, count } = lot;
    if (received === "other" || (typeof received === "number" && received !== count)) {
      const got = received === "other" ? "no list" : `a list of ${received}`;
      this.failLot(lot, invalidResponse(this.subgraph, `has ${got} for ${count} representations`));
      return;
    }
    const { arena } = this.space;
    const merger = new Merger(arena, this.space.allowance, this.fetch.id);
    for (let index = 0; index < lot.waitingCount; index++) {
      const record = lot.recordAt(index);
      const claim = lot.claimAt(index);
      const wanted = lot.wantedBy(claim);
      const value = received === count ? arena.table[claim + SCANNED]! : ABSENT;
      const isMerged = value > 0 && merger.entity(wanted.reader, record, value);
      const own = errors?.get(arena.table[claim + ENTITY]!);
      if (!isMerged || own) this.explain(wanted, record, isMerged ? undefined : value, own);
    }
  }

  /** @param lost What stood in the entity's place, unless it was delivered. */
  private explain(
    { reader, order }: Wanted,
    record: number,
    lost: number | undefined,
    errors = NO_ERRORS,
  ): void {
    const { arena, faults } = this.space;
    // An error that names none of the fields is about the entity as a whole.
    const whole =
      lost === undefined ? undefined : errors.find(({ path }) => !reader.fieldFor(path[0]));
    for (const error of errors) {
      const isPlaced =
        error !== whole &&
        placeError(this.space, reader, record, error, this.fetch.deferredFragment);
      if (!isPlaced) faults.addLoose(error.failure, this.fetch.deferredFragment);
    }
    if (lost === undefined) return;

    const cause = whole ?? errors.find(({ path }) => !isAbsorbedIn(reader, path)) ?? errors[0];
    if (lost === NULL && !cause && this.asked.batches.length > 0) {
      // The subgraph does not know the entity, which is no error unless a field rules null out.
      for (const { offset } of order) {
        if (arena.table[record + offset] === ABSENT) arena.table[record + offset] = NULL;
      }
      return;
    }
    const failure = cause?.failure ?? this.whyLost(lost);
    coverFields(faults, reader, order, record, {
      failure,
      kind: cause && !whole ? "collateral" : "cover",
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

  private failLot(lot: Lot, failure: Failure): void {
    const { faults } = this.space;
    faults.addLoose(failure, this.fetch.deferredFragment);
    for (let index = 0; index < lot.waitingCount; index++) {
      const { reader, order } = lot.wantedBy(lot.claimAt(index));
      coverFields(faults, reader, order, lot.recordAt(index), { failure, kind: "cover" });
    }
  }
}
