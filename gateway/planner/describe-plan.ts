import { parse, print } from "graphql";
import type { OperationKind } from "../supergraph/supergraph.js";
import { printRequest } from "./fetches/print-request.js";
import type { Fetch, FetchTarget, MergePath, Plan, ProjectedField } from "./plan.js";

/** A plan as people and tools see it. */
export interface PlanDescription {
  readonly kind: OperationKind;
  /** The longest chain of requests that wait for each other. */
  readonly rounds: number;
  readonly requests: number;
  readonly fetches: readonly FetchDescription[];
}

export interface FetchDescription {
  readonly id: number;
  readonly subgraph: string;
  /** From 1. */
  readonly round: number;
  /** The ids of the fetches that it waits for. */
  readonly after: readonly number[];
  readonly deferred: boolean;
  readonly operation: string;
  /** The merge paths that it fills, such as `topProducts.reviews`. The root's is empty. */
  readonly paths: readonly string[];
  /** What it sends for each of them, such as `Product { upc price }`. */
  readonly representations: readonly string[];
}

export function describePlan(plan: Plan): PlanDescription {
  const fetches: FetchDescription[] = [];
  for (const fetch of plan.fetches) {
    const targets = fetch.batches.flatMap((batch) => batch.targets);
    fetches.push({
      id: fetch.id,
      subgraph: fetch.subgraph.name,
      round: 1 + Math.max(0, ...fetch.after.map((id) => fetches[id]?.round ?? 0)),
      after: fetch.after,
      deferred: fetch.deferredFragment !== undefined,
      operation: print(parse(queryOf(fetch, plan))),
      paths: targets.map(({ mergePath }) => pathOf(mergePath)),
      representations: targets.map(describeRepresentations),
    });
  }
  const rounds = fetches.reduce((most, { round }) => Math.max(most, round), 0);
  return { kind: plan.operation.kind, rounds, requests: fetches.length, fetches };
}

function queryOf(fetch: Fetch, { operation }: Plan): string {
  const selections = fetch.batches.map(({ selection }) => selection);
  return printRequest(fetch, selections, operation).query;
}

/** A field that only the gateway asks for is in brackets. */
function pathOf({ parent }: MergePath): string {
  if (!parent) return "";
  const { responseName } = parent.field;
  const above = pathOf(parent.mergePath);
  return `${above && `${above}.`}${parent.isClientField ? responseName : `(${responseName})`}`;
}

function describeRepresentations({ representations }: FetchTarget): string {
  const texts = [...(representations?.values() ?? [])].map(
    ({ owner, fields }) => `${owner.name} ${describeFields(fields)}`,
  );
  return [...new Set(texts)].join(", ");
}

function describeFields(fields: readonly ProjectedField[]): string {
  const texts = fields.map(({ field, child }) => {
    const cases = [...(child?.cases.values() ?? [])].map((it) => describeFields(it.fields));
    return [field.name + field.argumentText, [...new Set(cases)].join(" | ")].join(" ").trim();
  });
  return `{ ${texts.join(" ")} }`;
}
