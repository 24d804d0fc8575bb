import type { z } from "zod";
import { byteSize } from "../../common/config/units.js";
import { limitsSchema } from "../../server/limits.js";

/** The `limits` block of gateway.yaml: every server's, and one that only joining answers needs. */
export const engineLimitsSchema = limitsSchema.extend({
  max_response_size: byteSize
    .prefault("128MB")
    .describe("The largest answer. Lists of repeated entities can multiply what subgraphs sent."),
});

export type EngineLimits = z.output<typeof engineLimitsSchema>;

export const DEFAULT_ENGINE_LIMITS: EngineLimits = engineLimitsSchema.parse({});
