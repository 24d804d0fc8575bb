import { isJsonObject } from "../../../common/json.js";
import type { Address } from "../services/address.js";
import { mapLeaves } from "../services/map-leaves.js";
import { publicExtensions } from "../services/public-extensions.js";
import type { ServiceError, ServiceResponse } from "../services/service.js";

/** What a service sent, with errors that are fit for clients. Undefined if it is no response. */
export function responseIn(json: unknown, address: Address): ServiceResponse | undefined {
  const response = isJsonObject(json) ? json : {};
  const data = isJsonObject(response.data) ? response.data : undefined;
  const errors = Array.isArray(response.errors) ? response.errors : [];
  if (!data && errors.length === 0) return undefined;
  return { data, errors: errors.map((error) => forClients(error, address)) };
}

function forClients(error: unknown, address: Address): ServiceError {
  const { message, path, extensions } = isJsonObject(error) ? error : ({} as Partial<ServiceError>);
  const redact = (leaf: unknown): unknown =>
    typeof leaf === "string" ? address.redact(leaf) : leaf;
  return {
    message: typeof message === "string" ? address.redact(message) : "The service gave an error.",
    path: Array.isArray(path) ? path : undefined,
    extensions: mapLeaves(publicExtensions(extensions), redact) as Record<string, unknown>,
  };
}
