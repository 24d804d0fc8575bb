import { isJsonObject } from "../../../../common/json.js";
import { type Json, objectAt } from "./read-document.js";

/** A copy of a document that does not say where the API runs. The config's `url` says that. */
export function withoutServers(document: Json): Json {
  const copy = structuredClone(document);
  const items = Object.values(objectAt(copy, "paths")).filter(isJsonObject);
  const operations = items.flatMap((item) => Object.values(item)).filter(isJsonObject);
  for (const owner of [copy, ...items, ...operations]) delete owner.servers;
  for (const key of ["host", "basePath", "schemes"]) delete copy[key];
  return copy;
}
