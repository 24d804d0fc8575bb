import type { GraphQLFormattedError } from "graphql";
import { stringifyJson } from "../../common/json.js";
import { ArenaFull } from "./memory/arena.js";
import { Literal } from "./memory/literal.js";
import type { Workspace } from "./workspace.js";
import type { Occurrence, Start } from "./writing/error-finder.js";
import { formatErrors } from "./writing/format-errors.js";
import type { Template } from "./writing/templates.js";
import { NULLED, type Writer } from "./writing/writer.js";

const OPENING = new Literal('{"data":');
const NULL = new Literal("null");
const CLOSING = new Literal("}");

/** An object to write: the root, or one that has a deferred fragment. */
export interface Subject extends Start {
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
  readonly occurrences: readonly Occurrence[];
}

export function writePayload(space: Workspace, subject: Subject): Payload {
  const { arena, writer, faults, surroundings } = space;
  const { template, record, deferredFragment, isFirst, defers } = subject;
  const start = arena.usedBytes;
  let errors: GraphQLFormattedError[] | undefined;
  let occurrences: Occurrence[] = [];

  const end = writer.whole(() => {
    const dataEnd = writeData(writer, subject, start);
    if (!errors && (writer.isTroubled || !faults.isEmpty || defers)) {
      const finder = space.errorFinder(subject);
      finder.search(template, record);
      errors = formatErrors(finder.errors, isFirst ? faults.looseIn(deferredFragment) : []);
      occurrences = finder.occurrences;
    }
    return writer.literal(CLOSING, errors ? writeErrors(writer, errors, dataEnd) : dataEnd);
  });
  if (end - start > surroundings.mostBytes) throw new ArenaFull();
  return { body: arena.bytes.subarray(start, end), errorCount: errors?.length ?? 0, occurrences };
}

function writeData(writer: Writer, { template, record }: Subject, at: number): number {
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
