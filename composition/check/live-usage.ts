import { parse } from "graphql";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import { remember } from "../../common/remember.js";
import {
  type ClientTotal,
  clientTotals,
  totalsByCoordinate,
} from "../../common/usage/client-totals.js";
import { type DayCount, parseUsageFile } from "../../common/usage/usage-file.js";
import { timeCovered } from "../../common/usage/usage-in-words.js";
import type { ClientOperation } from "./read-operations.js";

/** What gateways have recorded. */
export interface LiveUsage {
  readonly operations: readonly ClientOperation[];
  readonly byCoordinate: ReadonlyMap<string, readonly ClientTotal[]>;
  /** For how many milliseconds it was recorded, and until which `Date.now()`. */
  readonly covered: number;
  readonly until: number;
}

/** Adds up usage files. Finding no use is a fault: all changes would pass. */
export async function readUsage(paths: readonly string[]): Promise<LiveUsage> {
  const files = [];
  const byDocument = new Map<string, Omit<ClientOperation, "clients"> & { counts: DayCount[] }>();
  for (const file of new Set(paths)) {
    const usage = parseUsageFile(await readText(file), file);
    files.push(usage);
    for (const { id, name, document, counts } of usage.operations) {
      const label = name ?? `(anonymous ${id.slice(0, 8)})`;
      const operation = remember(byDocument, document, () => {
        return {
          label,
          place: { file },
          document: parseRecorded(document, label, file),
          counts: [],
        };
      });
      operation.counts = operation.counts.concat(counts);
    }
  }
  const periods = files.flatMap(({ covered }) => covered);
  const byCoordinate = totalsByCoordinate({
    operations: files.flatMap(({ operations }) => operations),
    unlisted: files.flatMap(({ unlisted }) => unlisted),
  });
  if (byCoordinate.size === 0 || periods.length === 0) {
    const message = `No use is recorded in ${paths.join(", ")}, so it cannot show what is unused.`;
    throw new InputError({ message });
  }
  return {
    operations: [...byDocument.values()].map(({ counts, ...rest }) => ({
      ...rest,
      clients: clientTotals(counts),
    })),
    byCoordinate,
    covered: timeCovered(periods),
    until: Math.max(...periods.map(({ to }) => Date.parse(to))),
  };
}

function parseRecorded(text: string, label: string, file: string): ClientOperation["document"] {
  try {
    return parse(text, { noLocation: true });
  } catch (error) {
    throw new InputError({
      message: `The operation ${label}: ${messageOf(error)}`,
      place: { file },
    });
  }
}
