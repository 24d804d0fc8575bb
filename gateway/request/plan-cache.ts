import { LRUCache } from "lru-cache";
import type { Operation } from "../../server/document/operation.js";
import { lruReserve } from "../../server/memory/lru-reserve.js";
import type { PreparedPlan } from "../executor/prepared-plan.js";
import { conditionVariables } from "../operation/conditions.js";
import type { PlanOptions } from "../planner/plan-operation.js";

const MOST_OPERATIONS = 2000;
const MOST_BYTES = 128 * 1024 * 1024;
const MOST_VARIANTS = 64;

interface Variants {
  readonly conditions: readonly string[];
  readonly plans: ReadonlyMap<string, PreparedPlan>;
  readonly bytes: number;
}

/**
 * Keeps plans by everything that shaped them: the operation, its conditions' values, the denied
 * fields, the `@override` labels and `@defer`. It is no WeakMap, because with one the plans of
 * operations that come only once outlived the young generation, at a third of their cost.
 */
export class PlanCache {
  private readonly byOperation = new LRUCache<Operation, Variants>({
    max: MOST_OPERATIONS,
    maxSize: MOST_BYTES,
    sizeCalculation: ({ bytes }) => bytes,
  });
  readonly reserve = lruReserve(this.byOperation);

  get(
    operation: Operation,
    options: PlanOptions,
    labelKey: string,
    make: () => PreparedPlan,
  ): PreparedPlan {
    if (!operation.isKept) return make();
    const variants = this.byOperation.get(operation);
    const conditions = variants?.conditions ?? conditionVariables(operation);
    const key = keyOf(conditions, options) + labelKey;
    const known = variants?.plans.get(key);
    if (known) return known;

    const plan = make();
    const kept = variants && variants.plans.size < MOST_VARIANTS ? variants : undefined;
    this.byOperation.set(operation, {
      conditions,
      plans: new Map(kept?.plans).set(key, plan),
      // A plan keeps its document alive.
      bytes: plan.memory.bytes + (kept?.bytes ?? operation.memory.bytes),
    });
    return plan;
  }
}

function keyOf(conditions: readonly string[], { variables, denied, defer }: PlanOptions): string {
  let key = defer ? "+" : "";
  for (const name of conditions) key += `${variables[name]},`;
  return denied ? `${key}${denied.key};` : key;
}
