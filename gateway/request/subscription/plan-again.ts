import type { PreparedPlan } from "../../executor/prepared-plan.js";
import type { Denial } from "../../operation/denial.js";
import type { Exchange, Policy } from "../../policies/policy.js";
import type { Graph } from "../graph.js";

/**
 * Moves a running subscription's exchange to a new graph, and plans it there. Throws if it is not
 * valid there, or if its client may see less of it than before.
 */
export async function planAgain(
  { engine, supergraph }: Graph,
  exchange: Exchange,
  judges: readonly Policy[],
): Promise<PreparedPlan> {
  const { operationName, memory } = exchange.request;
  // The old plan would keep the whole old graph alive.
  memory.dropShares();
  const operation = engine.read(exchange.query, operationName, memory);
  engine.coerceVariables(operation, exchange.variables);
  const deniedBefore = new Set(fieldsIn(exchange.denied));
  exchange.supergraph = supergraph;
  exchange.operation = operation;
  exchange.denied = undefined;
  for (const policy of judges) await policy.onReload?.(exchange, operation);

  const { variables, denied, labels } = exchange;
  const lost = fieldsIn(denied).find((field) => !deniedBefore.has(field));
  if (lost) throw new Error(`The client may no longer see "${lost}".`);
  const plan = engine.plan(operation, { variables, denied, labels }, memory);
  exchange.plan = plan;
  return plan;
}

function fieldsIn(denial: Denial | undefined): string[] {
  return [...(denial?.typesByNode ?? [])].flatMap(([{ name }, types]) =>
    [...types].map((type) => `${type}.${name.value}`),
  );
}
