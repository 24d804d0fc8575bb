import type { MeasurePlan } from "../../composition/check/find-worse-plans.js";
import { describePlan } from "../../gateway/planner/describe-plan.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { DEFAULT_LIMITS } from "../../server/limits.js";

/** Measures plans as a gateway with no config would make them. */
export function plannerFor(supergraphSdl: string): MeasurePlan {
  let engine: Engine | undefined;
  return (text, variables) => {
    // In here, so that a supergraph which the gateway refuses is reported as a failed plan.
    engine ??= new Engine(loadSupergraph(supergraphSdl), {
      limits: DEFAULT_LIMITS,
      introspection: true,
    });
    const { rounds, requests } = describePlan(
      engine.plan(engine.read(text, undefined), { variables }),
    );
    return { rounds, requests };
  };
}
