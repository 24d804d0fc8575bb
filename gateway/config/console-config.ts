import { z } from "zod";
import { switchSchema } from "../../common/config/switch-schema.js";

const consoleSettings = z.strictObject({
  recent: z.int().min(1).max(1000).default(200).describe("How many recent operations are kept."),
  slowest: z
    .int()
    .min(1)
    .max(1000)
    .default(50)
    .describe("How many of the last hour's slowest operations are kept."),
});

export const consoleSchema = switchSchema(consoleSettings).describe(
  "A web page at `/console/` on the admin port. Off unless set, except in `sennit dev`.",
);

export type ConsoleConfig = z.output<typeof consoleSettings>;
