import type { Column, OnDelete, Table } from "../model/model.js";

export interface TableName {
  readonly schema?: string | null;
  readonly name: string;
}

export interface StoredColumn {
  readonly name: string;
  readonly comment: string | null;
  /** As declared: `character varying(40)`. */
  readonly type: string;
  /** What a value can be cast to without being cut or checked: `character varying`. */
  readonly baseType: string;
  readonly listDepth: number;
  readonly required: boolean;
  readonly default: string | null;
  /** A counter may be given a value, and a computed column may not. */
  readonly generated: "counter" | "computed" | null;
  readonly enum: { readonly name: string; readonly labels: readonly string[] } | null;
}

export interface StoredIndex {
  readonly name: string;
  /** Empty if any part is an expression. */
  readonly columns: readonly string[];
  readonly unique: boolean;
  readonly partial: boolean;
}

export interface StoredForeignKey {
  readonly columns: readonly string[];
  readonly schema: string | null;
  readonly table: string;
  readonly references: readonly string[];
  readonly onDelete: OnDelete | null;
}

export interface StoredTable {
  readonly schema: string | null;
  readonly name: string;
  /** Whether its name finds it without its schema. */
  readonly isVisible: boolean;
  readonly isView: boolean;
  readonly comment: string | null;
  readonly hasRowSecurity: boolean;
  /** Why it cannot be read, if it cannot. */
  readonly obstacle: string | null;
  readonly columns: readonly StoredColumn[];
  readonly primaryKey: readonly string[];
  readonly indexes: readonly StoredIndex[];
  readonly foreignKeys: readonly StoredForeignKey[];
  /** The names of its check constraints. */
  readonly checks: readonly string[];
}

/** What a database holds. */
export class Catalog {
  private readonly byName = new Map<string, StoredTable[]>();

  /** @param fold Makes names equal that the database takes as equal. */
  constructor(
    readonly tables: readonly StoredTable[],
    readonly fold: (name: string) => string,
  ) {
    for (const table of tables) {
      this.byName.set(fold(table.name), [...(this.byName.get(fold(table.name)) ?? []), table]);
    }
  }

  table({ name, schema }: TableName): StoredTable | undefined {
    const namesakes = this.byName.get(this.fold(name));
    return namesakes?.find((each) => (schema ? each.schema === schema : each.isVisible));
  }

  column(table: Table, { name }: Column): StoredColumn | undefined {
    return this.table(table)?.columns.find((each) => this.fold(each.name) === this.fold(name));
  }
}
