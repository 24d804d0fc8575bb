import { isJsonObject } from "../../common/json.js";
import { badRequest } from "../read-params.js";
import { quoted } from "./refusals.js";
import { isUpload, type Upload } from "./upload.js";

const INDEX = /^(?:0|[1-9]\d*)$/;

/** The `map` of a form: for each file's part, paths such as `variables.files.0`. */
export function readFileMap(map: unknown): Map<string, string[]> {
  if (!isJsonObject(map)) throw badRequest('"map" must be a JSON object.');
  const entries = Object.entries(map).map(([name, paths]): [string, string[]] => {
    if (Array.isArray(paths) && paths.every((path) => typeof path === "string"))
      return [name, paths];
    throw badRequest(`In "map", ${quoted(name)} must be a list of paths.`);
  });
  return new Map(entries);
}

/** Puts a file at its path in a request, or in a batch of them. Throws a `Refusal`. */
export function placeFile(operations: unknown, path: string, file: Upload): void {
  const keys = path.split(".");
  const last = keys.pop() as string;
  const holder = keys.reduce(memberOf, operations);
  const isInVariables = keys[Array.isArray(operations) ? 1 : 0] === "variables";
  // Not every client writes a null where its file was, so the place itself may be missing.
  const hasRoom = Array.isArray(holder)
    ? INDEX.test(last) && Number(last) <= holder.length
    : isJsonObject(holder) && !isUpload(holder) && last !== "__proto__";
  if (!isInVariables || !hasRoom) {
    throw badRequest(`In "map", ${quoted(path)} is no place in the operation's variables.`);
  }
  if (isUpload(memberOf(holder, last))) throw badRequest(`In "map", ${quoted(path)} comes twice.`);
  (holder as Record<string, unknown>)[last] = file;
}

function memberOf(holder: unknown, key: string): unknown {
  const has = typeof holder === "object" && holder !== null && Object.hasOwn(holder, key);
  return has ? (holder as Record<string, unknown>)[key] : undefined;
}
