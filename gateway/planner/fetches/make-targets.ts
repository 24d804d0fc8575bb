import { remember } from "../../../common/remember.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { FetchTarget, MergePath, Representation } from "../plan.js";
import type { FetchStep } from "../steps/fetch-step.js";
import type { SelectionPrinter } from "./selection-printer.js";

type Representations = ReadonlyMap<CompositeType, Representation>;

interface MergedSteps {
  readonly steps: [FetchStep, ...FetchStep[]];
  representations: Representations | undefined;
}

/** Merges the steps of one merge path wherever one representation can serve them all. */
export function makeTargets(steps: readonly FetchStep[], printer: SelectionPrinter): FetchTarget[] {
  const byMergePath = new Map<MergePath, MergedSteps[]>();
  for (const step of steps) {
    const known = byMergePath.get(step.mergePath);
    if (!known) byMergePath.set(step.mergePath, [alone(step)]);
    else if (!known.some((merged) => tryToAdd(merged, step))) known.push(alone(step));
  }
  const targets: FetchTarget[] = [];
  for (const atPath of byMergePath.values()) {
    for (const merged of atPath) targets.push(makeTarget(merged, printer));
  }
  return targets;
}

function alone(step: FetchStep): MergedSteps {
  return { steps: [step], representations: step.representations };
}

function makeTarget(
  { steps, representations }: MergedSteps,
  printer: SelectionPrinter,
): FetchTarget {
  const { mergePath, contexts } = steps[0];
  const sets = steps.map(({ selectionSet }) => selectionSet);
  const isEntity = representations !== undefined;
  const { selection, responseShape } = printer.printTop(sets, isEntity, contexts);
  const isMerged = isEntity && steps.length > 1;
  const merged = isMerged ? steps.map((step) => makeTarget(alone(step), printer)) : [];
  return { mergePath, selection, responseShape, representations, contexts, merged };
}

function tryToAdd(into: MergedSteps, step: FetchStep): boolean {
  if (step.contexts.length > 0 || into.steps[0].contexts.length > 0) return false;
  if (into.representations && step.representations) {
    const merged = merge(into.representations, step.representations);
    if (!merged) return false;
    into.representations = merged;
  }
  into.steps.push(step);
  return true;
}

/** Nothing, if they are for other types, or give one name two values, as `size(unit:)` can. */
function merge(ours: Representations, theirs: Representations): Representations | undefined {
  if (ours.size !== theirs.size) return undefined;
  const merged = new Map<CompositeType, Representation>();
  for (const [type, { owner, fields }] of ours) {
    const other = theirs.get(type);
    if (other?.owner !== owner) return undefined;
    const byName = new Map(fields.map((input) => [input.field.responseName, input]));
    for (const input of other.fields) {
      const known = remember(byName, input.field.responseName, () => input);
      if (known.slot !== input.slot) return undefined;
    }
    merged.set(type, { owner, fields: [...byName.values()] });
  }
  return merged;
}
