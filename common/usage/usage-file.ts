import { z } from "zod";
import { toDotPath } from "zod/v4/core";
import { isJsonObject } from "../json.js";
import { messageOf } from "../message-of.js";
import { InputError } from "../problem.js";

export const USAGE_FORMAT = { format: "sennit-usage", version: 1 } as const;

const label = z.string().regex(/^\P{Cc}*$/u, { error: "Expected one line of text" });
const time = z.iso.datetime({ offset: true });

/** How often one version of one client used something on one day, in UTC. */
const countSchema = z.object({
  day: z.iso.date(),
  client: label,
  version: label,
  count: z.int().positive(),
});

/** Users store this file. Keys may be added, and any other change needs a new version. */
const usageFileSchema = z.object({
  format: z.literal(USAGE_FORMAT.format),
  version: z.literal(USAGE_FORMAT.version),
  /** For each day, when counting began and ended. */
  covered: z.array(z.object({ day: z.iso.date(), from: time, to: time })),
  operations: z.array(
    z.object({
      id: label,
      name: label.optional(),
      document: z.string(),
      coordinates: z.array(z.string()),
      counts: z.array(countSchema),
    }),
  ),
  /** The coordinates used by operations for which there was no room. */
  unlisted: z.array(z.object({ coordinate: z.string(), counts: z.array(countSchema) })),
});

export type UsageFile = z.output<typeof usageFileSchema>;
export type DayCount = z.output<typeof countSchema>;

export function parseUsageFile(text: string, file: string): UsageFile {
  const fault = (message: string): InputError => new InputError({ message, place: { file } });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw fault(`The usage file is not valid JSON: ${messageOf(error)}`);
  }
  if (!isJsonObject(json) || json.format !== USAGE_FORMAT.format) {
    const isRefusal = isJsonObject(json) && "errors" in json;
    const hint = isRefusal ? " It holds an error, so its download has failed." : "";
    throw fault(`This is not a usage file, as the admin port serves one at /usage.${hint}`);
  }
  if (typeof json.version === "number" && json.version > USAGE_FORMAT.version) {
    throw fault(`This usage file has version ${json.version}, which needs a newer Sennit.`);
  }
  const { data, error } = usageFileSchema.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  throw fault(`"${toDotPath(issue?.path ?? [])}" is not valid in a usage file. ${issue?.message}.`);
}
