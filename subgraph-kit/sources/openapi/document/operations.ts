import { camelCase } from "change-case";
import { isJsonObject } from "../../../../common/json.js";
import { distinctNames, type FieldNamer, graphqlName } from "../shapes/names.js";
import {
  type Readers,
  type RequestBody,
  readRequestBody,
  readSuccesses,
  type Success,
} from "./bodies.js";
import { type Json, listAt, objectAt, textAt } from "./read-document.js";
import { type Schema, targetOf } from "./schema.js";

export interface Parameter {
  readonly name: string;
  readonly location: string;
  /** Its name in GraphQL. */
  readonly argument: string;
  readonly schema: Schema;
  /** As the document has it, with its style. */
  readonly definition: Json;
}

export interface Operation {
  readonly root: "Query" | "Mutation";
  readonly field: string;
  readonly method: string;
  readonly path: string;
  readonly definition: Json;
  readonly parameters: readonly Parameter[];
  readonly body: RequestBody | undefined;
  readonly successes: readonly Success[];
}

/** The argument that holds the request's body. */
export const BODY_ARGUMENT = "input";

const METHODS = new Set(["get", "put", "post", "delete", "patch", "options", "head", "trace"]);

/** In the order of their arguments. */
const LOCATIONS = [["header", "cookie"], ["path"], ["query"]];

/** @param ownHeaders The headers that the config sends, which must not become arguments. */
export function readOperations(
  readers: Readers,
  ownHeaders: readonly string[],
  fieldName: FieldNamer,
): Operation[] {
  const { document } = readers;
  // OpenAPI says to ignore parameters for the first three.
  const ignored = new Set(["accept", "content-type", "authorization", ...ownHeaders]);
  const isArgument = ({ in: location, name }: Json): boolean =>
    location === "cookie"
      ? !ignored.has("cookie")
      : location !== "header" || !ignored.has(String(name).toLowerCase());

  const paths = Object.entries(objectAt(document.root, "paths"));
  const operations = paths.flatMap(([path, value]) => {
    const item = path.startsWith("x-") ? {} : document.resolve(value);
    return Object.entries(item).flatMap(([method, definition]) => {
      if (!METHODS.has(method.toLowerCase()) || !isJsonObject(definition)) return [];
      const listed = [item, definition].flatMap((owner) => listAt(owner, "parameters"));
      const all = listed.map((each) => document.resolve(each)).filter(isArgument);
      // An operation's parameter replaces its path's.
      const parameters = new Map(all.map((each) => [`${each.in} ${each.name}`, each]));
      return readOperation(
        readers,
        path,
        method.toUpperCase(),
        definition,
        [...parameters.values()],
        fieldName,
      );
    });
  });
  const renamed = new Map(
    ["Query", "Mutation"].flatMap((root) => [
      ...distinctNames(
        operations.filter((each) => each.root === root),
        ({ field }) => field,
      ),
    ]),
  );
  return operations.map((each) => ({ ...each, field: renamed.get(each) as string }));
}

function readOperation(
  readers: Readers,
  path: string,
  method: string,
  definition: Json,
  listed: readonly Json[],
  fieldName: FieldNamer,
): Operation {
  const body = readRequestBody(readers, definition, listed);
  const successes = readSuccesses(readers, definition);
  const placeOf = ({ in: location, name }: Json): number =>
    location === "path" ? path.indexOf(`{${name}}`) : 0;
  const ordered = LOCATIONS.flatMap((locations) =>
    listed
      .filter((each) => locations.includes(String(each.in)) && placeOf(each) >= 0)
      .sort((a, b) => placeOf(a) - placeOf(b)),
  );
  const names = distinctNames(ordered, ({ name }) => fieldName(String(name)), {
    isExact: ({ name }, argument) => name === argument,
    taken: body ? [BODY_ARGUMENT] : [],
  });
  const parameters = [...names].map(([each, argument]) => ({
    name: String(each.name),
    location: String(each.in),
    argument,
    schema: readers.schemas.read(schemaOf(each)),
    definition: each,
  }));
  const id = textAt(definition, "operationId") ?? nameAfterPath(path, method, successes[0]?.schema);
  const root = method === "GET" ? "Query" : "Mutation";
  return { root, field: graphqlName(id), method, path, definition, parameters, body, successes };
}

/** In Swagger 2, a parameter is its own schema. */
function schemaOf(parameter: Json): unknown {
  const [media] = Object.values(objectAt(parameter, "content"));
  if (media) return objectAt(media, "schema");
  return parameter.schema ?? { type: "string", ...parameter, required: undefined };
}

/** `GET /books/{id}` is `books_by_id`, and `PUT /{id}` that gives a `Book` is `put_book_by_id`. */
function nameAfterPath(path: string, method: string, result: Schema | undefined): string {
  const [route = "", query] = path.replaceAll("{", "by_").replaceAll("}", "").split("?");
  const steps = route.split("/").filter(Boolean);
  const component = result && targetOf(result).pointer?.split("/").at(-1);
  if (component && (steps[0] ?? "by").startsWith("by")) steps.unshift(camelCase(component));
  const filters = query ? query.split("&").map((pair) => `_by_${pair.split("=")[0]}`) : [];
  const name = steps.join("_").replace(/^by_/, "") + filters.join("");
  return method === "GET" ? name : [method.toLowerCase(), name].filter(Boolean).join("_");
}
