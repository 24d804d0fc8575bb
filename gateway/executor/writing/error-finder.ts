/**
 * Locates a response's errors.
 *
 * In: a template, a record, and the field errors by address. Out: errors with the client's paths,
 * and the objects that have a deferred fragment to come.
 * Walk what the writer walked, with the path in hand, and report the best reason for each value
 * that is not there. Also look under objects that end up null, so that no subgraph's error is lost.
 */
import type { Field } from "../../operation/selection.js";
import type { DeferredFragment, Fetch } from "../../planner/plan.js";
import {
  absentField,
  deniedField,
  invalidValue,
  nullValue,
  UNKNOWN_TYPE,
  unsharedType,
} from "../failures.js";
import { type Arena, ArenaFull } from "../memory/arena.js";
import type { Failure, FieldError, FieldErrors, Path } from "../memory/field-errors.js";
import { ABSENT, isSlice, MISSING, NULL, offsetOf, STAMP, TYPE } from "../memory/layout.js";
import type { WorkLimit } from "../memory/work-limit.js";
import type { DeferredTemplate, FieldTemplate, Template, TypeTemplate } from "./templates.js";

export interface FoundError {
  readonly failure: Failure;
  readonly path: Path;
  readonly field: Field | undefined;
  readonly kind: FieldError["kind"];
}

/** An object that has a deferred fragment still to come. */
export interface PendingPatch extends DeferredTemplate {
  readonly record: number;
  readonly path: Path;
  readonly fetchError: FieldError | undefined;
}

/** Where in the response a search starts. */
export interface SearchStart {
  readonly path: Path;
  readonly deferredFragment: DeferredFragment | undefined;
  readonly fetchError?: FieldError | undefined;
}

const AT_THE_ROOT: SearchStart = { path: [], deferredFragment: undefined };

/** What became of a value. One that only `sibling` errors nulled would have been there. */
const KEPT = 0;
const LOST = 1;
const FAILED = 2;
type Outcome = typeof KEPT | typeof LOST | typeof FAILED;

/** The fewest bytes of a field and of a list's item: `"a":0,` and `0,`. */
const SMALLEST_FIELD = 6;
const SMALLEST_ITEM = 2;

/** About the bytes that an error or a pending patch is kept in, as found and as formatted. */
function memoryOf(path: Path): number {
  return 320 + 8 * path.length;
}

/** About the fewest bytes of an error at this path. */
function smallestError(path: Path): number {
  return 100 + 3 * path.length;
}

/** About the fewest bytes that go around a deferred fragment's data at this path. */
export function smallestPatch(path: Path): number {
  return 20 + 4 * path.length;
}

export class ErrorFinder {
  errors: FoundError[] = [];
  readonly patches: PendingPatch[] = [];
  private readonly path: (string | number)[];
  /** Why fields under the current object may be absent: the fetch of the object itself failed. */
  private fetchError: FieldError | undefined;
  private errorBytes = 0;
  private patchBytes = 0;
  private readonly deferredFragment: DeferredFragment | undefined;
  /** Marks the records in which there is nothing to find, which many parents may share. */
  private readonly stamp: number;

  constructor(
    private readonly arena: Arena,
    private readonly fieldErrors: FieldErrors,
    private readonly fetches: readonly Fetch[],
    private readonly workLimit: WorkLimit,
    { path, deferredFragment, fetchError } = AT_THE_ROOT,
  ) {
    this.path = [...path];
    this.deferredFragment = deferredFragment;
    this.fetchError = fetchError;
    this.stamp = arena.newStamp();
  }

  /** Returns whether the object is null. */
  search(template: Template, record: number): boolean {
    return this.object(template, record, undefined) !== KEPT;
  }

  /** Returns whether these fields make the object null. */
  searchFields(template: TypeTemplate, record: number): boolean {
    return this.fields(template, record) !== KEPT;
  }

  private object(template: Template, record: number, field: Field | undefined): Outcome {
    const { table } = this.arena;
    if (table[record + STAMP] === this.stamp) return KEPT;
    const before = this.errors.length + this.patches.length;
    const outcome = this.unseenObject(template, record, field);
    if (this.errors.length + this.patches.length === before) table[record + STAMP] = this.stamp;
    return outcome;
  }

  private unseenObject(template: Template, record: number, field: Field | undefined): Outcome {
    const fieldErrors = this.fieldErrors.at(record) ?? [];
    for (const fieldError of fieldErrors) {
      if (fieldError.kind === "own" && fieldError.deferredFragment === this.deferredFragment)
        this.report(fieldError, field);
    }
    const typed = template.caseFor(this.arena.table[record + TYPE]!);
    if (typed) return this.fields(typed, record);
    const cause = fetchErrorAmong(fieldErrors, this.fetchError);
    if (cause?.kind === "sibling" && this.reportFailedFields(template, record)) return FAILED;
    return this.report(cause ?? { kind: "missing", failure: UNKNOWN_TYPE }, field);
  }

  /** A non-null field that fails takes with it the `__typename` that was asked beside it. */
  private reportFailedFields({ projection }: Template, record: number): boolean {
    const before = this.errors.length;
    for (const slot of projection.mergePath.slots) {
      const fieldErrors = slot.isClientField
        ? this.fieldErrors.at(record + offsetOf(slot.index))
        : undefined;
      this.path.push(slot.field.responseName);
      for (const fieldError of fieldErrors ?? [])
        if (fieldError.kind === "own") this.report(fieldError, slot.field);
      this.path.pop();
    }
    return this.errors.length > before;
  }

  private fields(template: TypeTemplate, record: number): Outcome {
    const errorsBefore = this.errors.length;
    const patchesBefore = this.patches.length;
    this.workLimit.spend(SMALLEST_FIELD * template.fields.length);
    for (const deferred of template.deferred) {
      this.patchBytes += smallestPatch(this.path);
      if (this.patchBytes > this.workLimit.most) throw new ArenaFull();
      this.workLimit.memory.take(memoryOf(this.path));
      this.patches.push({ ...deferred, record, path: [...this.path], fetchError: this.fetchError });
    }
    const isSerial = template.type.rootOf === "mutation" && this.path.length === 0;
    let outcome: Outcome = KEPT;
    for (const field of template.fields) {
      if (isSerial && outcome === FAILED && !this.hasRun(field, record)) continue;
      this.path.push(field.projected.field.responseName);
      outcome = worse(outcome, this.field(template, field, record));
      this.path.pop();
    }
    return this.settle(outcome, errorsBefore, patchesBefore);
  }

  /** Whether a subgraph answered for a mutation's field, as it may have after one that failed. */
  private hasRun({ source, offset }: FieldTemplate, record: number): boolean {
    if (source !== "slot") return false;
    const hasError =
      this.fieldErrors.at(record + offset)?.some(({ kind }) => kind === "own") ?? false;
    return hasError || this.arena.table[record + offset]! > 0;
  }

  /** These methods return `KEPT` for a null that stops where it is. */
  private field(parent: TypeTemplate, template: FieldTemplate, record: number): Outcome {
    const { source, nonNull, offset, projected } = template;
    if (source === "slot") return this.value(parent, template, 0, record + offset);
    if (source === "constant" || source === "introspection") return KEPT;
    const name = `${parent.type.name}.${projected.field.name}`;
    const failure = source === "denied" ? deniedField(name) : unsharedType(name);
    this.report({ kind: "own", failure }, projected.field);
    return nonNull[0] ? FAILED : KEPT;
  }

  private value(
    parent: TypeTemplate,
    template: FieldTemplate,
    level: number,
    address: number,
  ): Outcome {
    const { field } = template.projected;
    const first = this.arena.table[address]!;
    const fieldErrors = this.fieldErrors.at(address) ?? [];
    const own = fieldErrors.filter(({ kind }) => kind === "own");
    const mayInherit = first > 0 || first === ABSENT;
    const fetchError = fetchErrorAmong(fieldErrors, mayInherit ? this.fetchError : undefined);
    for (const fieldError of own) this.report(fieldError, field);

    let outcome: Outcome = FAILED;
    if (first > 0) {
      const [outer, errorsBefore] = [this.fetchError, this.errors.length];
      this.fetchError = fetchError;
      outcome = this.present(parent, template, level, address);
      this.fetchError = outer;
      // One subgraph lost the value to a failure, and another has brought its own part of it.
      if (outcome === LOST && own.some(isCause)) {
        outcome = this.settle(FAILED, errorsBefore, this.patches.length);
      }
    } else if (own.length > 0) {
      const isUntold = !own.some(
        (fieldError) => isCause(fieldError) || fieldError.failure === fetchError?.failure,
      );
      if (fetchError && isCause(fetchError) && isUntold) outcome = this.report(fetchError, field);
    } else if (fetchError || first !== NULL || template.nonNull[level]) {
      const name = `${parent.type.name}.${field.name}`;
      const failure = this.whyNone(address, name, field);
      outcome = this.report(
        fetchError ?? { kind: first === ABSENT ? "missing" : "own", failure },
        field,
      );
    }
    return template.nonNull[level] ? outcome : KEPT;
  }

  private present(
    parent: TypeTemplate,
    template: FieldTemplate,
    level: number,
    address: number,
  ): Outcome {
    const { table } = this.arena;
    const { nonNull, child, projected } = template;
    if (isSlice(table, address)) return KEPT;
    if (level === nonNull.length - 1) {
      return child ? this.object(child, table[address]!, projected.field) : KEPT;
    }
    const errorsBefore = this.errors.length;
    const patchesBefore = this.patches.length;
    this.workLimit.spend(SMALLEST_ITEM * table[address + 1]!);
    let outcome: Outcome = KEPT;
    for (let index = 0; index < table[address + 1]!; index++) {
      this.path.push(index);
      outcome = worse(
        outcome,
        this.value(parent, template, level + 1, table[address]! + 2 * index),
      );
      this.path.pop();
    }
    return this.settle(outcome, errorsBefore, patchesBefore);
  }

  /** Nothing is deferred under a null, and what a real failure nulls needs no other excuse. */
  private settle(outcome: Outcome, errorsBefore: number, patchesBefore: number): Outcome {
    if (outcome !== KEPT) this.patches.length = patchesBefore;
    if (outcome === FAILED) {
      for (const error of this.errors.splice(errorsBefore)) {
        if (error.kind === "sibling") this.errorBytes -= smallestError(error.path);
        else this.errors.push(error);
      }
    }
    return outcome;
  }

  private whyNone(address: number, name: string, { shape }: Field): Failure {
    const { table } = this.arena;
    if (table[address] === NULL) return nullValue(name);
    if (table[address] === ABSENT) return absentField(name);
    const subgraph = this.fetches[table[address + 1]!]!.subgraph.name;
    return invalidValue(subgraph, name, table[address] === MISSING ? undefined : shape.text);
  }

  private report(
    { failure, kind, below = [], field: deeper }: FieldError,
    field: Field | undefined,
  ): Outcome {
    if (this.errorBytes > this.workLimit.most) throw new ArenaFull();
    const path = this.path.concat(below);
    this.errorBytes += smallestError(path);
    this.workLimit.memory.take(memoryOf(path));
    this.errors.push({ failure, path, field: deeper ?? field, kind });
    return kind === "sibling" ? LOST : FAILED;
  }
}

/** What best says why a value is not there. */
function fetchErrorAmong(
  fieldErrors: readonly FieldError[],
  inherited: FieldError | undefined,
): FieldError | undefined {
  const fetchErrors = fieldErrors.filter(({ kind }) => kind === "fetch" || kind === "sibling");
  return (
    fetchErrors.find(isCause) ??
    fetchErrors[0] ??
    inherited ??
    fieldErrors.find(({ kind }) => kind === "missing")
  );
}

function isCause({ isAbsorbed }: FieldError): boolean {
  return !isAbsorbed;
}

function worse(a: Outcome, b: Outcome): Outcome {
  return a > b ? a : b;
}
