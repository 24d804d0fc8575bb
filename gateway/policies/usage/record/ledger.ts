import type { UsageFile } from "../../../../common/usage/usage-file.js";

/** Where the counts of all of a gateway's processes are added up. Each method may reject. */
export interface Ledger {
  /**
   * Resolves to the indexes of the rows that it did not count: those whose operation it does not
   * have, and those that are new on a day which is full. It takes every row of `OTHER_CLIENT`.
   */
  add(batch: Batch): Promise<number[]>;
  read(): Promise<Contents>;
  close(): Promise<void>;
}

export interface Batch {
  /** The time that it was counted in, as `Date.now()` counts. All of it goes on the day of `to`. */
  readonly from: number;
  readonly to: number;
  readonly rows: readonly Row[];
  /** Each `RecordedOperation`'s JSON, by id. They are taken while there is room. */
  readonly operations: Readonly<Record<string, string>>;
}

/** `subject` is an operation's id, or a schema coordinate. `client` is `NAME\nVERSION`. */
export type Row = readonly [subject: string, client: string, count: number];

export interface Contents {
  readonly operations: Record<string, string>;
  readonly days: { readonly day: number; from: number; to: number; readonly rows: Row[] }[];
}

export type RecordedOperation = Pick<
  UsageFile["operations"][number],
  "name" | "document" | "coordinates"
>;

export interface LedgerLimits {
  /** Besides today. */
  readonly days: number;
  readonly operationBytes: number;
  readonly rowsPerDay: number;
}

/** Starts an operation's id, and no coordinate. */
export const ID_MARK = "#";
export const OTHER_CLIENT = "(other)\n";
export const ROW_BYTES = 150;
export const DAY_MS = 86_400_000;

/** Days since 1970, in UTC. */
export function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}

/** From a row's key, which is `SUBJECT CLIENT`. */
export function rowOf(key: string, count: number): Row {
  const space = key.indexOf(" ");
  return [key.slice(0, space), key.slice(space + 1), count];
}
