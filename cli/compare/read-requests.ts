import { type DocumentNode, getOperationAST, Kind, parse, print } from "graphql";
import { z } from "zod";
import { checkConfig } from "../../common/config/load-config.js";
import { isJsonObject, jsonIn, parseJsonAsWritten } from "../../common/json.js";
import { messageOf } from "../../common/message-of.js";
import { validateHeaderName, validateHeaderValue } from "../../common/node-http.js";
import { InputError, type Place } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { readOperations } from "../../composition/check/read-operations.js";

/** Other keys are ignored, so that lines from a log can be used as they are. */
const requestSchema = z.object({
  query: z.string(),
  // Some clients send an empty one for none.
  operationName: z
    .string()
    .nullish()
    .transform((name) => name || undefined),
  variables: z.record(z.string(), z.unknown()).nullish(),
  headers: z.record(z.string(), z.string()).nullish(),
});

/** A recorded request's own length, encodings and host do not fit the one that is sent. */
const FRAMING =
  /^(:.*|accept(-encoding)?|content-.*|host|connection|keep-alive|transfer-encoding|upgrade|expect)$/i;

export interface Replay {
  /** Its name, and where it was written. */
  readonly label: string;
  readonly request: Partial<z.output<typeof requestSchema>>;
  /** Set if it must not, or cannot, be sent. */
  readonly reasonToSkip: string | undefined;
}

/** Reads requests with their variables, and anything that `sennit check --operations` reads. */
export async function readRequests(files: readonly string[]): Promise<Replay[]> {
  const replays: Replay[] = [];
  const others: string[] = [];
  for (const file of files) {
    const written = await requestsIn(file);
    if (!written) others.push(file);
    for (const [place, value] of written ?? []) replays.push(fromJson(value, place));
  }
  for (const { label, document } of others.length > 0 ? await readOperations(others) : []) {
    replays.push({
      label,
      request: { query: print(document) },
      reasonToSkip: reasonToSkip(document),
    });
  }
  return replays;
}

/** Nothing, for another kind of file. */
async function requestsIn(file: string): Promise<[Place, unknown][] | undefined> {
  if (!/\.(nd)?jsonl?$/i.test(file) || file.includes("*")) return undefined;
  const text = await readText(file);
  const isWhole = jsonIn(text) !== undefined;
  const whole = isWhole ? parseJsonAsWritten(text) : undefined;
  if (Array.isArray(whole)) return whole.map((value, at) => [{ file: `${file}[${at}]` }, value]);
  if (isJsonObject(whole) && typeof whole.query === "string") return [[{ file }, whole]];
  if (/\.json$/i.test(file) && (isWhole || jsonIn(text.split("\n", 1)[0] ?? "") === undefined)) {
    return undefined;
  }
  return text.split("\n").flatMap((line, at): [Place, unknown][] => {
    const place = { file, line: at + 1 };
    return line.trim() ? [[place, atPlace(place, () => parseJsonAsWritten(line))]] : [];
  });
}

function fromJson(value: unknown, place: Place): Replay {
  const { headers, ...body } = atPlace(place, () =>
    checkConfig(value, requestSchema, "The request"),
  );
  const request = { ...body, headers: atPlace(place, () => sendable(headers ?? {})) };
  const document = atPlace(place, () => parse(request.query));
  const name = getOperationAST(document, request.operationName)?.name?.value;
  const where = place.line ? `${place.file}:${place.line}` : place.file;
  const label = name ? `${name} (${where})` : where;
  return { label, request, reasonToSkip: reasonToSkip(document, request) };
}

function sendable(headers: Record<string, string>): Record<string, string> {
  const own = Object.entries(headers).filter(([name]) => !FRAMING.test(name));
  for (const [name, value] of own) {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  }
  return Object.fromEntries(own);
}

function reasonToSkip(
  document: DocumentNode,
  { operationName, variables }: Replay["request"] = {},
): string | undefined {
  const operation = getOperationAST(document, operationName);
  if (!operation) return 'Its "operationName" does not name one of its operations.';
  if (operation.operation !== "query") return `It is a ${operation.operation}.`;
  // Servers differ in which of two operations of one name they run.
  const isTwin = (node: DocumentNode["definitions"][number]): boolean =>
    node !== operation &&
    node.kind === operation.kind &&
    node.name?.value === operation.name?.value;
  if (document.definitions.some(isTwin)) return "It has two operations of one name.";
  const missing = operation.variableDefinitions?.find(
    ({ type, defaultValue, variable }) =>
      type.kind === Kind.NON_NULL_TYPE &&
      !defaultValue &&
      !Object.hasOwn(variables ?? {}, variable.name.value),
  );
  return (
    missing && `It needs $${missing.variable.name.value}. Give its variables in a .jsonl file.`
  );
}

function atPlace<Value>(place: Place, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new InputError({ message: messageOf(error), place });
  }
}
