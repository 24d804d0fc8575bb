import { isUtf8 } from "node:buffer";
import { parseJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { ExecutionContext } from "../execution-context.js";
import { type Arena, SCRATCH } from "../memory/arena.js";
import { Literal } from "../memory/literal.js";
import {
  CLOSE_LIST,
  COMMA,
  NotJson,
  NULL_WORD,
  OPEN_LIST,
  OPEN_OBJECT,
  skipByte,
  skipSpace,
  skipValue,
} from "../reading/json-text.js";
import { Scanner } from "../reading/scanner.js";
import type { EntityBatch } from "../send-fetch.js";
import { type EntityList, NEXT, SCANNED } from "./entity-list.js";

/** Errors become objects and then text again, which the engine does by recursion. */
const DEEPEST_ERRORS = 200;
/** Each error is held as it was parsed, made well-formed, and sorted by its entity. */
const ERROR_COPIES = 4;
/** A smaller response does not repay the search for the fields that pass through. */
export const PASS_THROUGH_BYTES = 32 * 1024;
const USUAL_OPENING = new Literal('{"data":');
const ENTITIES_OPENING = new Literal('{"_entities":');
const BYTE_ORDER_MARK = new Literal("\xef\xbb\xbf");

/** What a request asked for. It has no batches if its one list is of root fields. */
export interface SentFetch {
  readonly fetchId: number;
  readonly entityLists: readonly EntityList[];
  readonly batches: readonly EntityBatch[];
}

/** Reads a whole response into the lists' results, and returns its `errors`. Throws `NotJson`. */
export function scanResponse(
  { arena, plan }: ExecutionContext,
  sent: SentFetch,
  body: Uint8Array,
): unknown {
  if (!isUtf8(body)) throw new NotJson();
  const start = arena.startOf(body) ?? arena.append(body);
  const passThrough = body.length >= PASS_THROUGH_BYTES ? plan.passThrough : undefined;
  const scanner = new Scanner(arena, sent.fetchId, passThrough);
  const text = scanBody(arena, scanner, sent, start, start + body.length);
  if (!text) return undefined;
  arena.memory.take(ERROR_COPIES * parsedSize(text));
  const errors = parseJson(text.toString());
  // An error's path is followed through records, which a slice does not have.
  if (scanner.hasSlices && errors !== null && !(Array.isArray(errors) && errors.length === 0)) {
    scanBody(arena, new Scanner(arena, sent.fetchId, undefined), sent, start, start + body.length);
  }
  return errors;
}

/** Returns the text of `errors`. */
function scanBody(
  arena: Arena,
  scanner: Scanner,
  sent: SentFetch,
  start: number,
  end: number,
): Buffer | undefined {
  const first = BYTE_ORDER_MARK.isAt(arena.view, start) ? start + BYTE_ORDER_MARK.length : start;
  const isUsual = USUAL_OPENING.isAt(arena.view, first);
  const rest = isUsual
    ? scanData(arena, scanner, sent, skipSpace(arena.bytes, first + USUAL_OPENING.length))
    : skipByte(arena.bytes, first, OPEN_OBJECT);
  let errors: Buffer | undefined;
  const closed = scanner.members(rest, !isUsual, (key, at) => {
    if (key === "data") return scanData(arena, scanner, sent, at);
    if (key !== "errors") return scanner.skip(at);
    const after = skipValue(arena.bytes, arena.view, at, DEEPEST_ERRORS);
    errors = arena.bytes.subarray(at, after);
    return after;
  });
  if (skipSpace(arena.bytes, closed) !== end) throw new NotJson();
  return errors;
}

function scanData(
  arena: Arena,
  scanner: Scanner,
  { entityLists, batches }: SentFetch,
  start: number,
): number {
  if (batches.length === 0) {
    entityLists[0]!.received = 1;
    return scanEntity(arena, scanner, entityLists[0]!, 0, start);
  }
  if (arena.bytes[start] !== OPEN_OBJECT) {
    for (const list of entityLists) list.received = kindAt(arena, start);
    return scanner.skip(start);
  }
  const isUsual =
    batches[0]!.responseKey === "_entities" && ENTITIES_OPENING.isAt(arena.view, start);
  const rest = isUsual
    ? scanList(
        arena,
        scanner,
        entityLists[0]!,
        skipSpace(arena.bytes, start + ENTITIES_OPENING.length),
      )
    : start + 1;
  let due = isUsual ? 1 : 0;
  return scanner.members(rest, !isUsual, (key, at) => {
    if (batches[due]?.responseKey !== key) due = batches.findIndex((it) => it.responseKey === key);
    const list = entityLists[due++];
    return list ? scanList(arena, scanner, list, at) : scanner.skip(at);
  });
}

function scanList(arena: Arena, scanner: Scanner, list: EntityList, start: number): number {
  const { bytes } = arena;
  if (bytes[start] !== OPEN_LIST) {
    list.received = kindAt(arena, start);
    return scanner.skip(start);
  }
  let count = 0;
  let at = skipSpace(bytes, start + 1);
  while (bytes[at] !== CLOSE_LIST) {
    if (count > 0) at = skipSpace(bytes, skipByte(bytes, at, COMMA));
    at = count < list.count ? scanEntity(arena, scanner, list, count, at) : scanner.skip(at);
    at = skipSpace(bytes, at);
    count++;
  }
  list.received = count;
  return at + 1;
}

function scanEntity(
  arena: Arena,
  scanner: Scanner,
  list: EntityList,
  entity: number,
  start: number,
): number {
  let end = start;
  for (let result = list.newestResult(entity); result !== 0; result = arena.table[result + NEXT]!) {
    const { reader, order } = list.readerOf(result);
    end = scanner.object(reader, order, SCRATCH, start);
    arena.table[result + SCANNED] = arena.table[SCRATCH]!;
  }
  return end;
}

function kindAt({ view }: Arena, at: number): "null" | "other" {
  return view.getInt32(at, true) === NULL_WORD ? "null" : "other";
}
