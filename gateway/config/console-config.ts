import { z } from "zod";

const consoleSettings = z.strictObject({
  recent: z.int().min(1).max(1000).default(200).describe("How many recent operations are kept."),
  slowest: z
    .int()
    .min(1)
    .max(1000)
    .default(50)
    .describe("How many of the last hour's slowest operations are kept."),
});

export const consoleSchema = z
  .union([z.boolean(), consoleSettings], { error: "expected true, false or settings" })
  .transform((value) => (value === true ? consoleSettings.parse({}) : value))
  .optional()
  .describe("A web page at `/console/` on the admin port. Off unless set, except in `sennit dev`.");

export type ConsoleConfig = z.output<typeof consoleSettings>;
