import type { GraphQLFormattedError } from "graphql";
import { stringifyJson } from "../../common/json.js";
import type { ExecutionContext } from "./execution-context.js";
import { type Arena, ArenaFull } from "./memory/arena.js";
import { isSlice, TYPE } from "./memory/layout.js";
import { Literal } from "./memory/literal.js";
import type { PendingPatch, SearchStart } from "./writing/error-finder.js";
import { formatErrors } from "./writing/format-errors.js";
import type { Template } from "./writing/templates.js";
import { NULLED, type Writer } from "./writing/writer.js";

const OPENING = new Literal('{"data":');
const NULL = new Literal("null");
const ENDING = new Literal("}}");
const CLOSING = new Literal("}");

/** An object to write: the root, or one that has a deferred fragment. */
export interface PayloadRoot extends SearchStart {
  readonly template: Template;
  readonly record: number;
  /** Whether it is the first of its fragment, and so carries the errors that have no place. */
  readonly isFirst: boolean;
  /** Whether there may be deferred fragments under it. */
  readonly defers: boolean;
}

export interface Payload {
  /** `{"data":…,"errors":…}`, in the arena. It lasts until the next thing is written there. */
  readonly body: Buffer;
  readonly errorCount: number;
  readonly patches: readonly PendingPatch[];
}

export function writePayload(context: ExecutionContext, root: PayloadRoot): Payload {
  const { arena, writer, fieldErrors, options } = context;
  const { template, record, deferredFragment, isFirst, defers } = root;
  const received = fieldErrors.isEmpty && !defers ? asReceived(arena, root) : undefined;
  if (received && received.length <= options.mostBytes) {
    return { body: received, errorCount: 0, patches: [] };
  }
  const start = arena.usedBytes;
  let errors: GraphQLFormattedError[] | undefined;
  let patches: PendingPatch[] = [];

  const end = writer.whole(() => {
    const dataEnd = writeData(writer, root, start);
    if (!errors && (writer.hasErrors || !fieldErrors.isEmpty || defers)) {
      const finder = context.errorFinder(root);
      finder.search(template, record);
      errors = formatErrors(
        finder.errors,
        isFirst ? fieldErrors.unlocatedIn(deferredFragment) : [],
      );
      patches = finder.patches;
    }
    return writer.literal(CLOSING, errors ? writeErrors(writer, errors, dataEnd) : dataEnd);
  });
  if (end - start > options.mostBytes) throw new ArenaFull();
  return { body: arena.bytes.subarray(start, end), errorCount: errors?.length ?? 0, patches };
}

/** The payload, if a subgraph's response has the very text that the writer would make. */
function asReceived(arena: Arena, { template, record }: PayloadRoot): Buffer | undefined {
  const { table, view } = arena;
  const fields = template.caseFor(table[record + TYPE]!)?.fields ?? [];
  const [first] = fields;
  if (!first) return undefined;
  const start = table[record + first.offset]! - first.key.length - OPENING.length;
  if (start <= 0 || !OPENING.isAt(view, start)) return undefined;
  let at = start + OPENING.length;
  for (const { key, source, offset, isSingleLeaf } of fields) {
    const address = record + offset;
    const isText = source === "slot" && (isSingleLeaf || isSlice(table, address));
    if (!isText || table[address] !== at + key.length || !key.isAt(view, at)) return undefined;
    at = Math.abs(table[address + 1]!);
  }
  return ENDING.isAt(view, at) ? arena.bytes.subarray(start, at + ENDING.length) : undefined;
}

function writeData(writer: Writer, { template, record }: PayloadRoot, at: number): number {
  writer.begin();
  const start = writer.literal(OPENING, at);
  const end = writer.object(template, record, start);
  if (end !== NULLED) return end;
  writer.giveUp(start);
  return writer.literal(NULL, start);
}

/** One by one, so that the limit on size holds before any string grows past it. */
function writeErrors(writer: Writer, errors: GraphQLFormattedError[], start: number): number {
  return errors.reduce((at, error, index) => {
    const closing = index === errors.length - 1 ? "]" : "";
    const text = `${index === 0 ? ',"errors":[' : ","}${stringifyJson(error)}${closing}`;
    return writer.bytes(Buffer.from(text), at);
  }, start);
}

/** How many times its bytes `asOneLine` may take, in strings. */
export const LINE_COPIES = 2;

/** A line end in JSON is only ever white space, which a custom scalar's value may bring along. */
export function asOneLine(body: Buffer): string {
  return body.toString().replace(/[\r\n]/g, " ");
}
