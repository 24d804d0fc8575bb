import { resolve } from "node:path";
import { checkConfig, loadConfig } from "../../common/config/load-config.js";
import type { PolicyContext } from "../policies/policy-context.js";
import {
  configObjectSchema,
  type GatewayConfig,
  type GatewayConfigInput,
  gatewayConfigSchema,
} from "./gateway-config.js";

export interface ReadConfig extends Pick<PolicyContext, "placeOf" | "resolvePath"> {
  readonly value: GatewayConfig;
}

/** From a file or an object. An object's paths are relative to the working directory. */
export async function readConfig(config: string | GatewayConfigInput = {}): Promise<ReadConfig> {
  if (typeof config === "string") return loadConfig(config, gatewayConfigSchema);
  return {
    value: checkConfig(config, configObjectSchema),
    placeOf: () => undefined,
    resolvePath: (path) => resolve(path),
  };
}
