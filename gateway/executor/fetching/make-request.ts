import type { Variables } from "../../operation/conditions.js";
import { sentVariableText } from "../../operation/sent-variables.js";
import type { EntityBatch, SubgraphRequest } from "../send-fetch.js";
import type { PreparedFetch, PreparedRequest } from "./prepared-fetch.js";
import type { RepresentationList } from "./representation-list.js";

const NO_BATCHES: readonly EntityBatch[] = [];
/** Of a request whose only variables are its representations. */
const BARE_ENDING = "]}}";

export function makeRootRequest(prepared: PreparedFetch, variables: Variables): SubgraphRequest {
  const request = prepared.requestFor(prepared.fetch.batches);
  const { opening } = request;
  if (request.variables.length === 0) {
    request.constantBody ??= withText(opening, "}}");
    return requestOf(prepared, request, request.constantBody, NO_BATCHES);
  }
  const body = withText(opening, `${variablesText(request, variables).slice(1)}}}`);
  return requestOf(prepared, request, body, NO_BATCHES);
}

function withText(opening: Buffer, rest: string): Buffer {
  const body = Buffer.allocUnsafe(opening.length + Buffer.byteLength(rest));
  body.set(opening);
  body.write(rest, opening.length);
  return body;
}

/** @param bytes The arena's, where the lists' representations are. */
export function makeEntityRequest(
  prepared: PreparedFetch,
  entityLists: readonly RepresentationList[],
  variables: Variables,
  bytes: Buffer,
): SubgraphRequest {
  const request = prepared.requestFor(entityLists);
  const { opening, lists } = request;
  let rest = `]${variablesText(request, variables)}`;
  let size = opening.length;
  const batches = entityLists.map(({ runs, contexts, waitingCount, count }, index): EntityBatch => {
    const { variable, responseKey, selection, contextVariables } = lists[index]!;
    for (let at = 0; at < contexts.length; at++)
      rest += `,"${contextVariables[at]}":${contexts[at]}`;
    size += variable.length + (index === 0 ? '"":'.length : '],"":'.length);
    for (let at = 0; at < runs.length; at += 2) size += runs[at + 1]! - runs[at]!;
    return { variable, responseKey, selection, found: waitingCount, sent: count };
  });
  rest += "}}";

  const isBare = rest === BARE_ENDING;
  const body = Buffer.allocUnsafe(size + (isBare ? rest.length : Buffer.byteLength(rest)));
  body.set(opening);
  let end = opening.length;
  entityLists.forEach(({ runs }, index) => {
    end = writeAscii(body, index === 0 ? '"' : '],"', end);
    end = writeAscii(body, '":', writeAscii(body, lists[index]!.variable, end));
    const listStart = end;
    for (let at = 0; at < runs.length; at += 2)
      end += bytes.copy(body, end, runs[at], runs[at + 1]);
    // In place of the comma before the first representation.
    body[listStart] = 0x5b;
  });
  if (isBare) writeAscii(body, rest, end);
  else body.write(rest, end);
  return requestOf(prepared, request, body, batches);
}

/** For a few characters, a loop costs less than Node's call into C++. Returns where they end. */
function writeAscii(body: Buffer, text: string, start: number): number {
  for (let at = 0; at < text.length; at++) body[start + at] = text.charCodeAt(at);
  return start + text.length;
}

/** The client's variables that have a value, each with a comma before it. */
function variablesText(
  { variables: names, variableKeys }: PreparedRequest,
  variables: Variables,
): string {
  let text = "";
  for (let index = 0; index < names.length; index++) {
    const name = names[index]!;
    if (Object.hasOwn(variables, name))
      text += `,${variableKeys[index]}${sentVariableText(variables, name)}`;
  }
  return text;
}

function requestOf(
  { fetch }: PreparedFetch,
  { query }: PreparedRequest,
  body: Buffer,
  batches: readonly EntityBatch[],
): SubgraphRequest {
  return {
    subgraph: fetch.subgraph.name,
    kind: fetch.kind,
    body,
    query,
    fetchId: fetch.id,
    batches,
  };
}
