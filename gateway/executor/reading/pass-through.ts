/**
 * Finds the fields whose JSON can go from a subgraph to the client as one slice.
 *
 * In: a plan. Out: the response fields, lists and objects, that pass through.
 * List who fills and who reads each slot. A field passes through if it alone fills its slot, no
 * fetch adds to the objects under it, and every reader wants the very keys that the subgraph is
 * asked for, in the same order.
 */
import { remember } from "../../../common/remember.js";
import type {
  FetchTarget,
  MergePath,
  Plan,
  ProjectedField,
  Projection,
  ResponseField,
  ResponseShape,
  Slot,
} from "../../planner/plan.js";

export function passThroughFields(plan: Plan): ReadonlySet<ResponseField> {
  return new SlotUses(plan).passThroughFields();
}

class SlotUses {
  private readonly fillers = new Map<Slot, ResponseField[]>();
  private readonly readers = new Map<Slot, ProjectedField[]>();
  private readonly fetchedInto = new Set<MergePath>();
  private readonly visited = new Set<Projection | ResponseShape>();
  private readonly verdicts = new Map<ResponseField, boolean>();

  constructor({ output, fetches }: Plan) {
    this.addProjection(output);
    for (const target of fetches.flatMap(({ batches }) => batches.flatMap((it) => it.targets))) {
      this.fetchedInto.add(target.mergePath);
      this.addShape(target.responseShape);
      for (const each of [target, ...target.merged]) this.addInputs(each);
    }
  }

  passThroughFields(): Set<ResponseField> {
    return new Set([...this.fillers.values()].flat().filter((field) => this.passes(field)));
  }

  private passes(field: ResponseField): boolean {
    return remember(this.verdicts, field, () => {
      const { slot, child } = field;
      return (
        this.fillers.get(slot)?.length === 1 &&
        (!child || this.isSelfContained(child)) &&
        (this.readers.get(slot) ?? []).every((reader) => readsAsSent(reader, field))
      );
    });
  }

  private isSelfContained({ mergePath, type, hasTypename, fields }: ResponseShape): boolean {
    return (
      type.kind === "object" &&
      !hasTypename &&
      fields.length > 0 &&
      !this.fetchedInto.has(mergePath) &&
      fields.every((field) => !field.on && this.passes(field))
    );
  }

  private addShape(shape: ResponseShape): void {
    if (!this.isNew(shape)) return;
    for (const field of shape.fields) {
      remember(this.fillers, field.slot, () => []).push(field);
      if (field.child) this.addShape(field.child);
    }
  }

  private addInputs({ representations, contexts }: FetchTarget): void {
    for (const { fields } of representations?.values() ?? []) this.addReaders(fields);
    for (const { projection } of contexts) this.addProjection(projection);
  }

  private addProjection(projection: Projection): void {
    if (!this.isNew(projection)) return;
    for (const { fields, deferred } of projection.cases.values()) {
      this.addReaders(fields);
      for (const fragment of deferred) this.addProjection(fragment.projection);
    }
  }

  private addReaders(fields: readonly ProjectedField[]): void {
    for (const field of fields) {
      if (field.slot) remember(this.readers, field.slot, () => []).push(field);
      if (field.child) this.addProjection(field.child);
    }
  }

  private isNew(node: Projection | ResponseShape): boolean {
    return this.visited.size < this.visited.add(node).size;
  }
}

function readsAsSent(reader: ProjectedField, { slot, child }: ResponseField): boolean {
  if (reader.shape.text !== slot.field.shape.text) return false;
  if (!child) return true;
  const projected = reader.child?.cases.get(child.type);
  return (
    projected?.deferred.length === 0 &&
    projected.fields.length === child.fields.length &&
    child.fields.every(({ key, slot }, index) => {
      const read = projected.fields[index]!;
      return read.slot === slot && read.field.responseName === key;
    })
  );
}
