import { isJsonObject } from "../../../common/json.js";

/** Where servers put stack traces and other things that are meant for their own developers. */
const PRIVATE_EXTENSIONS = /^(stack(_?trace)?|trace|exception|originalError|debug.*|internal)$/i;

/** Those of an error's extensions that a client may see. */
export function publicExtensions(extensions: unknown): Record<string, unknown> {
  const entries = Object.entries(isJsonObject(extensions) ? extensions : {});
  return Object.fromEntries(entries.filter(([name]) => !PRIVATE_EXTENSIONS.test(name)));
}
