import { z } from "zod";

/** A feature that is `true` or a block of settings. `true` gives their defaults. */
export function switchSchema<Settings extends z.ZodObject>(
  settings: Settings,
): z.ZodOptional<z.ZodType<z.output<Settings> | false, z.input<Settings> | boolean>> {
  return z
    .union([z.boolean(), settings], { error: "expected true, false or settings" })
    .transform((value) => (value === true ? settings.parse({}) : value))
    .optional();
}
