import { remember } from "../../../common/remember.js";
import { CostLimit } from "../../../server/cost/cost-limit.js";
import type { Limits } from "../../../server/limits.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { Policy } from "../policy.js";
import type { GatewayCostConfig } from "./cost-config.js";

/** Sets `exchange.cost`, and refuses an operation that costs too much. */
export function createCostPolicy(config: GatewayCostConfig, limits: Limits): Policy {
  const bySupergraph = new WeakMap<Supergraph, CostLimit>();

  function limitOf(supergraph: Supergraph): CostLimit {
    return remember(bySupergraph, supergraph, () => {
      const names = {
        cost: supergraph.directiveName("cost", "cost"),
        listSize: supergraph.directiveName("cost", "listSize"),
        complexity: supergraph.directiveName("complexity", "complexity"),
      };
      return new CostLimit(supergraph.schema, config, { names, limits });
    });
  }

  return {
    onSupergraph: (supergraph) => void limitOf(supergraph),

    onOperation(exchange, operation) {
      exchange.cost = limitOf(exchange.supergraph).check(operation, exchange.variables);
      if (config.header) exchange.request.responseHeaders.push([config.header, `${exchange.cost}`]);
    },

    onReload: ({ supergraph, variables }, operation) =>
      void limitOf(supergraph).check(operation, variables),
  };
}
