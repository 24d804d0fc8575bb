import { GraphQLError, type GraphQLOutputType, getNullableType, isListType } from "graphql";
import { isJsonObject } from "../../../../common/json.js";
import { asError, ErrorBelow } from "../../../runtime/errors.js";
import type { ServiceError, ServiceResponse } from "../service.js";
import { type Fetched, newFetched, setValue } from "./fetched.js";
import type { Pick, Selection } from "./selection.js";
import { leafFromService } from "./values.js";

type Container = Record<string, unknown>;

/** Stands in the data for the null that an error left. `below` is the rest of the error's path. */
class Failure {
  constructor(
    readonly error: ServiceError,
    readonly below: readonly unknown[],
  ) {}
}

export interface Answer {
  /** A root field's property is missing if the service gave no data, and no error about it. */
  readonly root: Fetched;
  /** The errors that explain no null. */
  readonly stray: readonly ServiceError[];
}

/** Turns a service's data into the subgraph's objects, with each error where it left a null. */
export function readResponse(root: Selection, { data = {}, errors }: ServiceResponse): Answer {
  const stray = errors.filter((error) => !place(error, data));
  return { root: readObject(data, root, true) as Fetched, stray };
}

export function errorFrom({ message, extensions, cause }: ServiceError): GraphQLError {
  // Given to the constructor, the cause would bring back the extensions that were dropped.
  const error = new GraphQLError(message, { extensions });
  return cause ? Object.defineProperty(error, "originalError", { value: cause }) : error;
}

/** Of several errors under one null, the last is the one that caused it. */
function place(error: ServiceError, data: Container): boolean {
  const path = error.path ?? [];
  let container = data;
  for (const [index, step] of path.entries()) {
    const key = String(step);
    const isThere = Object.hasOwn(container, key);
    if (!isThere && (Array.isArray(container) || key in container)) return false;
    const value = container[key];
    if (value === null || value === undefined || value instanceof Failure) {
      container[key] = new Failure(error, path.slice(index + 1));
      return true;
    }
    if (typeof value !== "object") return false;
    container = value as Container;
  }
  return false;
}

function readObject(object: unknown, selection: Selection, isRoot = false): Fetched | Error {
  if (!isJsonObject(object)) return unexpected("something else in place of an object");
  const type = selection.isAbstract ? String(object.__typename) : selection.type.name;
  const known = selection.cases.get(type);
  if (!known) return unexpected("an object of a type that this subgraph does not have there");
  const fetched = newFetched(known.typeName);
  for (const [alias, pick] of known.picks) {
    const value = Object.hasOwn(object, alias) ? object[alias] : undefined;
    if (value === undefined && isRoot) continue;
    setValue(fetched, pick.property, readValue(value ?? null, pick.field.type, pick));
  }
  return fetched;
}

function readValue(value: unknown, type: GraphQLOutputType, pick: Pick): unknown {
  if (value === null) return null;
  if (value instanceof Failure) {
    const below = clientPath(value.below, pick.children);
    const error = errorFrom(value.error);
    return below.length > 0 ? new ErrorBelow(error, below) : error;
  }
  const nullable = getNullableType(type);
  if (isListType(nullable)) {
    if (!Array.isArray(value)) return unexpected("something else in place of a list");
    return value.map((item) => readValue(item, nullable.ofType, pick));
  }
  if (pick.children) return readObject(value, pick.children);
  try {
    return pick.leaf ? leafFromService(value, pick.leaf) : value;
  } catch (error) {
    return asError(error);
  }
}

/** A path of the service's aliases in the client's, as far as the client asked. */
function clientPath(
  path: readonly unknown[],
  selection: Selection | undefined,
): (string | number)[] {
  const [step, ...rest] = path;
  if (typeof step === "number") return [step, ...clientPath(rest, selection)];
  const pick = typeof step === "string" ? selection?.pickAt(step) : undefined;
  return pick?.responseKey ? [pick.responseKey, ...clientPath(rest, pick.children)] : [];
}

function unexpected(what: string): GraphQLError {
  return new GraphQLError(`The service gave ${what}.`, { extensions: { code: "SERVICE_FAILED" } });
}
