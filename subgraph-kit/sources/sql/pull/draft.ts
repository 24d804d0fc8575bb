import { Kind, print } from "graphql";
import { isPrintableAsBlockString } from "graphql/language/blockString.js";
import type { StoredTable } from "../database/catalog.js";
import type { Names } from "./names.js";

export interface DraftField {
  readonly name: string;
  readonly required: boolean;
  /** Whether it can be part of a key. */
  readonly isComparable: boolean;
}

/** A type that is being written for a table. */
export interface DraftType {
  readonly name: string;
  readonly stored: StoredTable;
  readonly fieldNames: Names;
  /** By the column's name. A column that is left out has none. */
  readonly fields: ReadonlyMap<string, DraftField>;
  /** Its columns, or none if the table's cannot be used. */
  readonly primaryKey: readonly string[];
  readonly directives: readonly string[];
  readonly lines: string[];
}

/** An argument that is written without quotes. */
export class EnumValue {
  constructor(readonly name: string) {}
}

/** A directive with those of the arguments that are set. */
export function directive(name: string, args: Record<string, unknown>): string {
  const print = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(print).join(", ")}]`;
    return value instanceof EnumValue ? value.name : JSON.stringify(value);
  };
  const given = Object.entries(args).filter(([, value]) => value !== undefined && value !== null);
  const text = given.map(([key, value]) => `${key}: ${print(value)}`).join(", ");
  return text ? `@${name}(${text})` : `@${name}`;
}

/** A definition with a comment of the database's as its description. */
export function described(comment: string | null, definition: string): string {
  const value = comment?.trim();
  if (!value) return definition;
  const block = value.includes("\n") && isPrintableAsBlockString(value);
  return `${print({ kind: Kind.STRING, value, block })}\n${definition}`;
}

/** For notes. The quoting keeps any name on one line. */
export function titleOf({ schema, name, isVisible }: StoredTable, column?: string): string {
  const parts = [isVisible ? undefined : schema, name, column];
  return JSON.stringify(parts.filter((part) => part !== undefined).join("."));
}

/** The fields of these columns, if every one has a field that can be in a key. */
export function keyFields(
  { fields }: Pick<DraftType, "fields">,
  columns: readonly string[],
): DraftField[] | undefined {
  const found = columns.flatMap((column) => fields.get(column) ?? []);
  const isWhole = found.length > 0 && found.length === columns.length;
  return isWhole && found.every(({ isComparable }) => isComparable) ? found : undefined;
}
