import { z } from "zod";
import { toDotPath } from "zod/v4/core";
import { isJsonObject } from "./json.js";
import { messageOf } from "./message-of.js";
import { InputError } from "./problem.js";

export interface PersistedDocument {
  readonly id: string;
  readonly body: string;
  readonly name?: string;
  /** In GraphOS, the only client that may use the id. */
  readonly clientName?: unknown;
}

const apolloManifest = z.object({
  format: z.literal("apollo-persisted-query-manifest"),
  version: z.literal(1),
  operations: z.array(
    z.object({
      id: z.string().min(1),
      body: z.string().min(1),
      clientName: z.unknown().optional(),
      name: z
        .string()
        .nullish()
        .transform((name) => name ?? undefined),
    }),
  ),
});

/** Reads Apollo's persisted query manifest, or Relay's map from ids to documents. */
export function parseManifest(text: string, file: string): PersistedDocument[] {
  const fault = (message: string): InputError => new InputError({ message, place: { file } });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw fault(`The manifest is not valid JSON: ${messageOf(error)}`);
  }
  if (!isJsonObject(json)) {
    throw fault("Expected Apollo's persisted query manifest, or an object of ids and documents.");
  }

  if ("format" in json || "operations" in json) {
    const { data, error } = apolloManifest.safeParse(json);
    if (data) return data.operations;
    const [issue] = error.issues;
    const key = toDotPath(issue?.path ?? []);
    throw fault(`"${key}" is not valid in an Apollo manifest. ${issue?.message}.`);
  }
  return Object.entries(json).map(([id, body]) => {
    if (typeof body === "string" && body !== "") return { id, body };
    throw fault(`Expected the text of a document under ${JSON.stringify(id)}.`);
  });
}
