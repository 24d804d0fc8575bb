import { type DocumentNode, Kind, print, validate, visit } from "graphql";
import { messageOf } from "../../common/message-of.js";
import type { Finding } from "../finding.js";
import type { Comparison } from "./comparison.js";
import { runBy } from "./describe-usage.js";
import type { ClientOperation } from "./read-operations.js";

export interface PlanSize {
  readonly rounds: number;
  readonly requests: number;
}

/** Plans a document's only operation on one supergraph. Throws if there is no plan. */
export type MeasurePlan = (text: string, conditions: Record<string, boolean>) => PlanSize;

/** Plans each operation before and after, and reports those that take more rounds or requests. */
export function findWorsePlans(
  { before, after }: Comparison,
  operations: readonly ClientOperation[],
  plannerFor: (supergraphSdl: string) => MeasurePlan,
): Finding[] {
  if (before.sdl === after.sdl) return [];
  const [planBefore, planAfter] = [plannerFor(before.sdl), plannerFor(after.sdl)];

  return operations.flatMap((operation): Finding[] => {
    const { label, place, document } = operation;
    if ([before, after].some(({ api }) => validate(api, document).length > 0)) return [];
    const earlier = attempt(planBefore, document);
    const now = attempt(planAfter, document);
    if (typeof now === "string") {
      const severity = typeof earlier === "string" ? "warning" : "error";
      const message = `The operation ${label} cannot be planned: ${now}${runBy(operation)}`;
      return [{ severity, code: "PLAN_FAILED", message, place, operations: [label] }];
    }
    if (typeof earlier === "string") return [];
    if (now.rounds <= earlier.rounds && now.requests <= earlier.requests) return [];
    const message = `The plan of ${label} got worse: from ${inWords(earlier)} to ${inWords(now)}.${runBy(operation)}`;
    return [{ severity: "warning", code: "PLAN_WORSE", message, place, operations: [label] }];
  });
}

/** The plan's size, or why there is no plan. */
function attempt(measure: MeasurePlan, document: DocumentNode): PlanSize | string {
  try {
    return measure(print(document), fullestConditions(document));
  } catch (error) {
    return messageOf(error);
  }
}

/** Values for the variables of `@include` and `@skip` that leave the most in. */
function fullestConditions(document: DocumentNode): Record<string, boolean> {
  const conditions: Record<string, boolean> = Object.create(null);
  visit(document, {
    Directive({ name, arguments: args = [] }) {
      const value = args.find((argument) => argument.name.value === "if")?.value;
      if (value?.kind === Kind.VARIABLE) conditions[value.name.value] ??= name.value !== "skip";
    },
  });
  return conditions;
}

function inWords({ rounds, requests }: PlanSize): string {
  return `${requests} request${requests === 1 ? "" : "s"} in ${rounds} round${rounds === 1 ? "" : "s"}`;
}
