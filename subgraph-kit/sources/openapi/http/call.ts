import { jsonIn } from "../../../../common/json.js";
import type { HttpRequest, HttpResponse } from "../../services/connection.js";
import { canSend, isJsonType } from "../document/bodies.js";
import type { Operation } from "../document/operations.js";
import { targetOf } from "../document/schema.js";
import { isLeaf, type Shape } from "../shapes/shape.js";
import { StatusError } from "./send-request.js";
import { acceptOf, PLACEHOLDER, type Values, writeRequest } from "./write-request.js";

/** The context that a document's schema is executed with. */
export interface ApiContext {
  /** Rejects unless the status is 2xx. */
  send(request: HttpRequest): Promise<HttpResponse>;
}

/** A request that has been answered. */
export interface Call {
  readonly operation: Operation;
  readonly values: Values;
  readonly status: number;
  readonly body: unknown;
}

/** Not with an upload, a download, XML, or a placeholder in its path that no parameter fills. */
export function canCall(operation: Operation, result: Shape): boolean {
  const { path, parameters, body, successes } = operation;
  const accept = acceptOf(operation);
  const isFilled = ([, name]: RegExpMatchArray): boolean =>
    parameters.some((each) => each.location === "path" && each.name === name);
  const isDownload = successes.some(({ schema }) => {
    const { type, format } = schema ? targetOf(schema).keywords : ({} as Record<string, unknown>);
    return type === "file" || (format === "binary" && !isJsonType(accept));
  });
  return (
    [...path.matchAll(PLACEHOLDER)].every(isFilled) &&
    (!body || canSend(body.mediaType)) &&
    !isDownload &&
    (/json|\*|^$/.test(accept) || isLeaf(result))
  );
}

/** Undefined if there is no such thing as the path names. */
export async function callOperation(
  operation: Operation,
  values: Values,
  result: Shape,
  context: ApiContext,
): Promise<Call | undefined> {
  try {
    const { status, text } = await context.send(writeRequest(operation, values));
    return { operation, values, status, body: bodyOf(text, result, acceptOf(operation)) };
  } catch (error) {
    // Without a parameter in the path, a 404 more likely means that the URL is wrong.
    const isRead = operation.method === "GET" && operation.path.includes("{");
    if (isRead && error instanceof StatusError && error.status === 404) return undefined;
    throw error;
  }
}

function bodyOf(text: string, result: Shape, accept: string): unknown {
  const json = jsonIn(text);
  // A text such as `1.10` is also JSON, for another value.
  const isQuoted = typeof json === "string" && !accept.startsWith("text/");
  const isScalar = result.kind === "scalar";
  if (isScalar && result.isText && !isJsonType(accept) && !isQuoted) return text;
  if (text === "" || (isScalar && result.name === "Void")) return null;
  return json === undefined ? text : json;
}
