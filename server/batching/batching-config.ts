import { z } from "zod";

export const batchingSettings = z.strictObject({
  max_entries: z.int().positive().default(20).describe("The most operations in one batch."),
});

export type BatchingConfig = z.output<typeof batchingSettings>;
