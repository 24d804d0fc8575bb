import { isUtf8 } from "node:buffer";
import { parseJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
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
import { type Lot, NEXT, SCANNED } from "./lot.js";

/** Errors become objects and then text again, which the engine does by recursion. */
const DEEPEST_ERRORS = 200;
/** Each error is held as it was parsed, made well-formed, and sorted by its entity. */
const ERROR_COPIES = 4;
const BYTE_ORDER_MARK = new Literal("\xef\xbb\xbf");

/** What a request asked for. It has no batches if its one lot is of root fields. */
export interface Asked {
  readonly fetchId: number;
  readonly lots: readonly Lot[];
  readonly batches: readonly EntityBatch[];
}

/** Reads a whole response into the lots' claims, and returns its `errors`. Throws `NotJson`. */
export function scanResponse(arena: Arena, asked: Asked, body: Uint8Array): unknown {
  if (!isUtf8(body)) throw new NotJson();
  const start = arena.append(body);
  const first = BYTE_ORDER_MARK.isAt(arena.view, start) ? start + BYTE_ORDER_MARK.length : start;
  const scanner = new Scanner(arena, asked.fetchId);
  let errors: unknown;
  const end = scanner.members(skipByte(arena.bytes, first, OPEN_OBJECT), true, (key, at) => {
    if (key === "data") return scanData(arena, scanner, asked, at);
    if (key !== "errors") return scanner.skip(at);
    const after = skipValue(arena.bytes, arena.view, at, DEEPEST_ERRORS);
    arena.memory.take(ERROR_COPIES * parsedSize(arena.bytes.subarray(at, after)));
    errors = parseJson(arena.bytes.toString("utf8", at, after));
    return after;
  });
  if (skipSpace(arena.bytes, end) !== start + body.length) throw new NotJson();
  return errors;
}

function scanData(arena: Arena, scanner: Scanner, { lots, batches }: Asked, start: number): number {
  if (batches.length === 0) {
    lots[0]!.received = 1;
    return scanEntity(arena, scanner, lots[0]!, 0, start);
  }
  if (arena.bytes[start] !== OPEN_OBJECT) {
    for (const lot of lots) lot.received = kindAt(arena, start);
    return scanner.skip(start);
  }
  let due = 0;
  return scanner.members(start + 1, true, (key, at) => {
    if (batches[due]?.responseKey !== key) due = batches.findIndex((it) => it.responseKey === key);
    const lot = lots[due++];
    return lot ? scanList(arena, scanner, lot, at) : scanner.skip(at);
  });
}

function scanList(arena: Arena, scanner: Scanner, lot: Lot, start: number): number {
  const { bytes } = arena;
  if (bytes[start] !== OPEN_LIST) {
    lot.received = kindAt(arena, start);
    return scanner.skip(start);
  }
  let count = 0;
  let at = skipSpace(bytes, start + 1);
  while (bytes[at] !== CLOSE_LIST) {
    if (count > 0) at = skipSpace(bytes, skipByte(bytes, at, COMMA));
    at = count < lot.count ? scanEntity(arena, scanner, lot, count, at) : scanner.skip(at);
    at = skipSpace(bytes, at);
    count++;
  }
  lot.received = count;
  return at + 1;
}

function scanEntity(
  arena: Arena,
  scanner: Scanner,
  lot: Lot,
  entity: number,
  start: number,
): number {
  let end = start;
  for (let claim = lot.newestClaim(entity); claim !== 0; claim = arena.table[claim + NEXT]!) {
    const { reader, order } = lot.wantedBy(claim);
    end = scanner.object(reader, order, SCRATCH, start);
    arena.table[claim + SCANNED] = arena.table[SCRATCH]!;
  }
  return end;
}

function kindAt({ view }: Arena, at: number): "null" | "other" {
  return view.getInt32(at, true) === NULL_WORD ? "null" : "other";
}
