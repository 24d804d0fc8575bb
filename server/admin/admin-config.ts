import { z } from "zod";

export const adminSchema = z
  .strictObject({
    host: z.string().min(1).default("127.0.0.1").describe("The address to listen on."),
    port: z.int().min(0).max(65_535).describe("The port to listen on."),
    token: z
      .string()
      .min(1)
      .optional()
      .describe("Callers send it as `Authorization: Bearer`. Needed when `host` is not loopback."),
  })
  .optional()
  .describe("A second port, for operators. Off unless set.");

export type AdminConfig = NonNullable<z.output<typeof adminSchema>>;
