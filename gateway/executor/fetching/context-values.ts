import { isJsonObject, parseJsonAsWritten, stringifyJson } from "../../../common/json.js";
import { remember } from "../../../common/remember.js";
import type { MergePath, Projection } from "../../planner/plan.js";
import type { ExecutionContext } from "../execution-context.js";
import type { FieldError } from "../memory/field-errors.js";
import type { Template } from "../writing/templates.js";
import { inheritedError } from "./fail-fields.js";
import type { PreparedTarget } from "./prepared-fetch.js";

/** Reads the `@fromContext` arguments of one target's records from their ancestors. */
export class ContextValues {
  readonly records: readonly number[];
  private readonly parents = new Map<number, number>();
  private readonly known = new Map<string, string | FieldError>();

  constructor(
    private readonly context: ExecutionContext,
    private readonly target: PreparedTarget,
  ) {
    this.records = context.recordsAt(target.target.mergePath, this.parents);
  }

  /** The JSON of each argument, or why one has no value. The arena is free from `scratch` on. */
  of(record: number, scratch: number): string[] | FieldError {
    const texts: string[] = [];
    for (const [index, template] of this.target.contexts.entries()) {
      const ancestor = this.ancestorAt(template.projection.mergePath, record);
      const key = `${index} ${ancestor}`;
      const value = remember(this.known, key, () => this.read(template, ancestor, scratch));
      if (typeof value !== "string") return value;
      texts.push(value);
    }
    return texts;
  }

  private ancestorAt(wanted: MergePath, record: number): number {
    let ancestor = record;
    for (let at = this.target.target.mergePath; at !== wanted; at = at.parent!.mergePath) {
      ancestor = this.parents.get(ancestor)!;
    }
    return ancestor;
  }

  private read(template: Template, ancestor: number, scratch: number): string | FieldError {
    const { writer, arena } = this.context;
    writer.begin();
    const end = writer.object(template, ancestor, scratch);
    if (writer.hasErrors) {
      const finder = this.context.errorFinder();
      finder.search(template, ancestor);
      return inheritedError(finder);
    }
    const object = parseJsonAsWritten(arena.bytes.toString("utf8", scratch, end));
    return stringifyJson(leafOf(object, template.projection));
  }
}

/** A context's selection is one chain of fields, and the argument is the leaf at its end. */
function leafOf(value: unknown, projection: Projection | undefined): unknown {
  if (!projection) return value;
  if (Array.isArray(value)) return value.map((item) => leafOf(item, projection));
  const [entry] = isJsonObject(value) ? Object.entries(value) : [];
  if (!entry) return null;
  const fields = [...projection.cases.values()].flatMap((projected) => projected.fields);
  return leafOf(entry[1], fields.find(({ field }) => field.responseName === entry[0])?.child);
}
