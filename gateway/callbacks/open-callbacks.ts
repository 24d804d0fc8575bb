import type { MemoryBudget } from "../../server/memory/memory-budget.js";
import type { GatewayConfig } from "../config/gateway-config.js";
import type { PolicyContext } from "../policies/policy-context.js";
import type { Callbacks } from "./callbacks.js";

/** Nothing is loaded or served unless a subgraph's subscriptions use callbacks. */
export async function openCallbacks(
  config: GatewayConfig,
  { logger, onClose }: PolicyContext,
  memory: MemoryBudget,
): Promise<Callbacks | undefined> {
  const all = [config.subgraph_defaults, ...Object.values(config.subgraphs)];
  if (!all.some((each) => each.subscription_protocol === "callback")) return undefined;
  const callbacks = new (await import("./callbacks.js")).Callbacks(config, memory, logger);
  onClose(() => callbacks.close());
  await callbacks.connect();
  return callbacks;
}
