/**
 * Compares the moved fields of two responses to one query.
 *
 * In: the client's response, the shadow's, and the plan's projection. Out: for each moved field that
 * could be compared, its first difference, if it has one.
 * Walk both responses together. The data may have changed between them, so pass over lists whose
 * lengths differ and objects that are not the same. Where one side lost an object to a null, a field
 * below differs only if that side has an error at it.
 */
import { Kind } from "graphql";
import { isJsonObject } from "../../../common/json.js";
import {
  type Difference,
  differences,
  errorsByPath,
  memberOf,
  printPath,
  type ResultPath,
} from "../../../common/result-differences.js";
import { TYPENAME } from "../../operation/selection.js";
import type { ProjectedCase, ProjectedField, Projection } from "../../planner/plan.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import type { MovedField, MovedFields } from "./moved-fields.js";

type Pair<Value> = readonly [before: Value, after: Value];

export function compareMoved(
  projection: Projection,
  moved: MovedFields,
  responses: Pair<unknown>,
): Map<MovedField, Difference | undefined> {
  const comparison = new Comparison(moved, [failures(responses[0]), failures(responses[1])]);
  comparison.value(
    projection,
    [memberOf(responses[0], "data"), memberOf(responses[1], "data")],
    [],
  );
  return comparison.results;
}

/** By the path of each error and of all above it, the error's message. */
function failures(response: unknown): Map<string, string> {
  const messages = new Map<string, string>();
  for (const { path, message } of errorsByPath(response).values()) {
    for (let end = path.length; end > 0; end--)
      messages.set(printPath(path.slice(0, end)), message);
  }
  return messages;
}

class Comparison {
  readonly results = new Map<MovedField, Difference | undefined>();

  constructor(
    private readonly moved: MovedFields,
    private readonly failures: Pair<ReadonlyMap<string, string>>,
  ) {}

  value(projection: Projection, [before, after]: Pair<unknown>, path: ResultPath): void {
    const known = before ?? after;
    if (isJsonObject(known)) this.object(projection, [before, after], path);
    if (!Array.isArray(known) || (Array.isArray(after) && after.length !== known.length)) return;
    for (const index of known.keys()) {
      this.value(projection, [memberOf(before, index), memberOf(after, index)], [...path, index]);
    }
  }

  private object(projection: Projection, objects: Pair<unknown>, path: ResultPath): void {
    const [before, after] = objects;
    const found = caseOf(projection, (before ?? after) as object);
    if (!found) return;
    const [type, { fields }] = found;
    if (before && after && !this.isSameObject(type, fields, objects)) return;
    for (const { field, child } of fields) {
      const { responseName, name, denied } = field;
      const values = [memberOf(before, responseName), memberOf(after, responseName)] as const;
      const moved = denied ? undefined : this.moved.get(type.fields.get(name));
      if (moved) this.field(moved, values, [...path, responseName]);
      if (child) this.value(child, values, [...path, responseName]);
    }
  }

  private field(field: MovedField, [before, after]: Pair<unknown>, path: ResultPath): void {
    if (this.results.get(field)) return;
    const [oldError, newError] = this.failures.map((all) => all.size && all.get(printPath(path)));
    const isLost = (before === undefined && !oldError) || (after === undefined && !newError);
    if (isLost) return;
    if (!oldError === !newError) {
      const [first] =
        before === undefined || after === undefined ? [] : differences(before, after, path);
      this.results.set(field, first);
    } else {
      const shown = (error: unknown, value: unknown): unknown => (error ? { error } : value);
      this.results.set(field, {
        path,
        before: shown(oldError, before),
        after: shown(newError, after),
      });
    }
  }

  /** By the key fields that the client asked for, or else by its other plain leaves. */
  private isSameObject(
    type: CompositeType,
    fields: readonly ProjectedField[],
    [before, after]: Pair<unknown>,
  ): boolean {
    if (type.rootOf) return true;
    const leaves = fields.filter(({ field, child }) => {
      const declared = type.fields.get(field.name);
      return !child && !this.moved.has(declared) && !declared?.sources.some((it) => it.requires);
    });
    const keys = leaves.filter(({ field }) => isKeyField(type, field.name));
    return (keys.length > 0 ? keys : leaves).every(
      ({ field: { responseName } }) =>
        differences(memberOf(before, responseName), memberOf(after, responseName)).next().done,
    );
  }
}

/** Without `__typename`, an object is taken for the first type that is asked for its very keys. */
function caseOf({ cases }: Projection, object: object): [CompositeType, ProjectedCase] | undefined {
  const count = Object.keys(object).length;
  return [...cases].find(
    ([type, { fields }]) =>
      fields.length === count &&
      fields.every(({ field: { name, responseName } }) =>
        name === TYPENAME
          ? memberOf(object, responseName) === type.name
          : Object.hasOwn(object, responseName),
      ),
  );
}

function isKeyField({ keys }: CompositeType, name: string): boolean {
  return keys.some(({ fields }) =>
    fields.selections.some((node) => node.kind === Kind.FIELD && node.name.value === name),
  );
}
