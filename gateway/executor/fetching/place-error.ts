import type { Field } from "../../operation/selection.js";
import type { DeferredFragment } from "../../planner/plan.js";
import type { ExecutionContext } from "../execution-context.js";
import type { FieldError } from "../memory/field-errors.js";
import { isSlice } from "../memory/layout.js";
import type { FieldReader, ObjectReader } from "../reading/readers.js";
import type { SubgraphError } from "./subgraph-errors.js";

/**
 * Follows an error's path from a record, and leaves the error at the null that it explains. Returns
 * false if it meets none; the error then stands as deep as the path could be followed.
 */
export function placeError(
  { arena: { table }, fieldErrors }: ExecutionContext,
  reader: ObjectReader,
  record: number,
  { failure, path }: SubgraphError,
  deferredFragment: DeferredFragment | undefined,
): boolean {
  const { address, rest } = findNull(table, reader, { record, layout: "offset" }, path);
  fieldErrors.add(
    address,
    rest ? { failure, ...clientsPath(rest) } : { failure, kind: "own", deferredFragment },
  );
  return rest !== undefined;
}

/** Where a path from a record ends. If that is at a null, `rest` has the steps that are left. */
export function findNull(
  table: Int32Array,
  reader: ObjectReader,
  { record, layout }: { record: number; layout: "offset" | "scanOffset" },
  path: readonly unknown[],
): { address: number; rest?: readonly Step[] } {
  const steps = follow(reader, path);
  let address = record;
  for (const [at, { field, index }] of steps.entries()) {
    const parent = steps[at - 1];
    if (index === undefined) {
      if (parent && parent.depth > 0) break;
      address = parent ? table[address]! + field.offset : record + field[layout];
    } else {
      if (index >= table[address + 1]!) break;
      address = table[address]! + 2 * index;
    }
    if (table[address]! <= 0) return { address, rest: steps.slice(at + 1) };
    if (isSlice(table, address)) break;
  }
  return { address };
}

/** Whether an error at this path of an object stopped at a value that may be null. */
export function isAbsorbedIn(reader: ObjectReader, path: readonly unknown[]): boolean {
  return follow(reader, path).some(mayBeNull);
}

/**
 * The rest of a path in the client's names. If it leads to a field that the client did not ask
 * for, it ends before that, and the error may well not be why the value is null.
 */
function clientsPath(steps: readonly Step[]): Omit<FieldError, "failure"> {
  const isAbsorbed = steps.some(mayBeNull);
  const below: (string | number)[] = [];
  let field: Field | undefined;
  for (const step of steps) {
    const { slot } = step.field;
    if (step.index === undefined) {
      if (!slot.isClientField) return { kind: "sibling", below, field, isAbsorbed };
      field = slot.field;
    }
    below.push(step.index ?? slot.field.responseName);
  }
  return { kind: "own", below, field, isAbsorbed };
}

/** A value on an error's path: a field's own, or an item of one of its lists. */
interface Step {
  readonly field: FieldReader;
  /** How many lists are still around the field's innermost values. */
  readonly depth: number;
  readonly index?: number;
}

/** As much of a path as agrees with what was asked for. */
function follow(reader: ObjectReader, path: readonly unknown[]): Step[] {
  const steps: Step[] = [];
  for (const key of path) {
    const last = steps.at(-1);
    if (isIndex(key)) {
      if (!last || last.depth === 0) break;
      steps.push({ field: last.field, depth: last.depth - 1, index: key });
    } else {
      const field = (last ? last.field.child : reader)?.fieldFor(key);
      if (!field) break;
      steps.push({ field, depth: field.depth });
    }
  }
  return steps;
}

function mayBeNull({ field, depth }: Step): boolean {
  return !field.slot.field.shape.nonNull[field.depth - depth];
}

export function isIndex(step: unknown): step is number {
  return Number.isInteger(step) && (step as number) >= 0;
}
