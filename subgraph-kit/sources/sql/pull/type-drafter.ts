import { snakeCase } from "change-case";
import { sql } from "kysely";
import pluralize from "pluralize";
import type { StoredColumn, StoredTable } from "../database/catalog.js";
import { type Connection, hasRows } from "../database/dialect.js";
import { sameMembers } from "../model/model.js";
import { defaultTableName } from "../model/read-model.js";
import { type Choice, chooseType } from "./choose-type.js";
import {
  type DraftField,
  type DraftType,
  described,
  directive,
  keyFields,
  titleOf,
} from "./draft.js";
import { Names } from "./names.js";

/** Writes a type for each table, with its columns and keys, and the enums that they use. */
export class TypeDrafter {
  /** By the database's name for the type. */
  readonly enums = new Map<string, { name: string; sdl: string }>();
  private readonly typeNames = new Names("type");

  constructor(
    private readonly connection: Connection,
    private readonly notes: string[],
  ) {}

  async draft(stored: StoredTable): Promise<DraftType | undefined> {
    const choices = new Map<StoredColumn, Choice>();
    for (const column of stored.columns) {
      const choice = column.name ? await chooseType(this.connection, stored, column) : undefined;
      const title = `the column ${titleOf(stored, column.name)}`;
      const why = column.name ? "it holds both bytes and other values" : "it has no name";
      if (choice) choices.set(column, choice);
      else this.notes.push(`Left out ${title}: ${why}.`);
      if (choice?.caveat) this.notes.push(`Changed ${title}: it ${choice.caveat}.`);
    }
    if (choices.size === 0) {
      this.notes.push(`Left out the table ${titleOf(stored)}: it has no column to read.`);
      return undefined;
    }

    const singular = pluralize.singular(stored.name);
    const name = this.typeNames.claim(
      singular,
      `${stored.isVisible ? "" : stored.schema}_${singular}_row`,
    );
    const fieldNames = new Names("field");
    const fields = new Map<string, DraftField>();
    for (const [column, { kind }] of choices) {
      fields.set(column.name, {
        name: fieldNames.claim(column.name),
        // JSON's own null is a null in GraphQL too.
        required: kind !== "JSON" && (await this.isAlwaysSet(stored, column)),
        isComparable: kind !== "JSON" && column.listDepth === 0,
      });
    }
    const isKey = (columns: readonly string[]): boolean =>
      keyFields({ fields }, columns)?.every(({ required }) => required) ?? false;
    const primaryKey = isKey(stored.primaryKey) ? stored.primaryKey : [];
    const type = { name, stored, fieldNames, fields, primaryKey };
    const lines = [...choices].map(([column, choice]) => this.columnLine(type, column, choice));
    return { ...type, lines, directives: this.typeDirectives(type, isKey) };
  }

  /** In SQLite a primary key may hold nulls. */
  private async isAlwaysSet(
    table: StoredTable,
    { name, required }: StoredColumn,
  ): Promise<boolean> {
    if (required || !table.primaryKey.includes(name)) return required;
    return !(await hasRows(this.connection.db, table, sql`${sql.id(name)} is null`));
  }

  private typeDirectives(type: Head, isKey: (columns: readonly string[]) => boolean): string[] {
    const { name, stored, primaryKey } = type;
    const indexes = stored.indexes.filter(({ partial }) => !partial);
    const keys = [
      primaryKey,
      ...indexes.filter(({ unique }) => unique).map(({ columns }) => columns),
    ]
      .filter(isKey)
      .filter((key, at, all) => all.findIndex((other) => sameMembers(other, key)) === at);
    if (keys.length === 0) {
      const title = `${stored.isView ? "view" : "table"} ${titleOf(stored)}`;
      this.notes.push(`Left out a @key for the ${title}: it has no usable one. It can be listed.`);
    }
    const namesOf = (columns: readonly string[]): string[] | undefined =>
      keyFields(type, columns)?.map((field) => field.name);
    const compound = indexes
      .filter(({ columns }) => columns.length > 1 && namesOf(columns))
      .filter(({ columns }) => !keys.some((key) => sameMembers(key, columns)));
    return [
      directive("table", {
        name: stored.name === defaultTableName(name) ? undefined : stored.name,
        schema: stored.isVisible ? undefined : stored.schema,
      }),
      ...keys.map((key) => directive("key", { fields: namesOf(key)?.join(" ") })),
      ...compound.map(({ columns, unique }) =>
        directive("index", { fields: namesOf(columns), unique: unique || undefined }),
      ),
    ];
  }

  private columnLine(type: Head, column: StoredColumn, { kind, isOpaque }: Choice): string {
    const { name, required, isComparable } = type.fields.get(column.name) as DraftField;
    const depth = column.listDepth;
    const scalar = kind === "enum" ? this.enumName(column) : kind;
    const isPrimary = type.primaryKey.includes(column.name);
    const own = type.stored.indexes.filter(
      ({ columns, partial }) => !partial && !isPrimary && sameMembers(columns, [column.name]),
    );
    const isUnique = own.some(({ unique }) => unique);
    const isCounter = column.generated === "counter" && (kind === "Int" || kind === "Int64");
    const usual = this.connection.dialect.types[kind] + "[]".repeat(depth);
    const annotation = directive("column", {
      name: column.name === snakeCase(name) ? undefined : column.name,
      type: column.type === usual ? undefined : column.type || undefined,
      primary: isPrimary || undefined,
      unique: isUnique || undefined,
      index: (own.length > 0 && !isUnique) || undefined,
      generated: isCounter || undefined,
      default: isCounter ? undefined : column.default,
      input: column.generated === "computed" ? false : undefined,
      filter: isOpaque && isComparable ? false : undefined,
    });
    const line = `${name}: ${"[".repeat(depth)}${scalar}${"]".repeat(depth)}${required ? "!" : ""}`;
    return described(column.comment, annotation === "@column" ? line : `${line} ${annotation}`);
  }

  private enumName({ baseType, enum: stored }: StoredColumn): string {
    const identity = baseType.replace(/\[\]$/, "");
    const known = this.enums.get(identity);
    if (known || !stored) return known?.name ?? "String";
    const name = this.typeNames.claim(stored.name, `${stored.name}_enum`);
    const valueNames = new Names("value");
    const values = stored.labels.map((label) => {
      const value = valueNames.claim(label);
      return value === label ? value : `${value} ${directive("stored", { as: label })}`;
    });
    this.enums.set(identity, { name, sdl: `enum ${name} {\n  ${values.join("\n  ")}\n}` });
    return name;
  }
}

type Head = Omit<DraftType, "lines" | "directives">;
