import { messageOf } from "../../../../common/message-of.js";
import { InputError } from "../../../../common/problem.js";
import type { StoredTable } from "../database/catalog.js";
import { type ConnectOptions, connect } from "../database/connect.js";
import type { Connection } from "../database/dialect.js";
import { addManyToMany, addRelations } from "./add-relations.js";
import { chooseTables, type PullLimits } from "./choose-tables.js";
import { type DraftType, described, titleOf } from "./draft.js";
import { isJoinTable } from "./join-tables.js";
import { privacyNotes } from "./looks-private.js";
import { TypeDrafter } from "./type-drafter.js";

export interface PulledSchema {
  readonly sdl: string;
  /** What was left out or changed, and what looks private. The schema starts with them too, as comments. */
  readonly notes: readonly string[];
}

const LINK = `extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key"])`;

/** An annotated schema for an existing database, which is only read. */
export async function pullSchema(
  options: Omit<ConnectOptions, "mode">,
  limits: PullLimits = {},
): Promise<PulledSchema> {
  const connection = await connect({ ...options, mode: "pull" });
  try {
    return await describe(connection, limits);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({ message: `The database cannot be read: ${messageOf(error)}` });
  } finally {
    await connection.db.destroy();
  }
}

async function describe(connection: Connection, limits: PullLimits): Promise<PulledSchema> {
  const { db, dialect } = connection;
  const catalog = await dialect.readCatalog(db);
  const chosen = chooseTables(catalog, limits);
  const notes = chosen
    .filter(({ obstacle }) => obstacle)
    .map((table) => `Left out the table ${titleOf(table)}: ${table.obstacle}.`);
  const readable = chosen.filter(({ obstacle }) => !obstacle);
  const joinTables = readable.filter((table) => isJoinTable(table, catalog));

  const drafter = new TypeDrafter(connection, notes);
  const types = new Map<StoredTable, DraftType>();
  const drafts = {
    catalog,
    types,
    notes,
    throughs: new Set<string>(),
    mayDangle: dialect.name === "SQLite",
  };
  const addType = async (table: StoredTable): Promise<void> => {
    const type = await drafter.draft(table);
    if (type) types.set(table, type);
  };
  for (const table of readable) if (!joinTables.includes(table)) await addType(table);
  for (const table of joinTables) if (!addManyToMany(drafts, table)) await addType(table);
  for (const type of types.values()) addRelations(drafts, type);
  if (types.size === 0) {
    const lines = ["The database has no table to read.", ...notes];
    throw new InputError({ message: lines.join("\n") });
  }
  notes.push(...[...types.values()].flatMap(privacyNotes));

  const comments = notes.map((note) => `# ${note.replace(/[\r\n]/g, " ")}`).join("\n");
  const enums = [...drafter.enums.values()].map(({ sdl }) => sdl);
  const blocks = [comments, LINK, ...[...types.values()].map(printType), ...enums];
  return { sdl: `${blocks.filter(Boolean).join("\n\n")}\n`, notes };
}

function printType({ name, stored, directives, lines }: DraftType): string {
  const oneLine = `type ${name} ${directives.join(" ")} {`;
  const head = oneLine.length <= 100 ? oneLine : `type ${name}\n  ${directives.join("\n  ")} {`;
  return described(
    stored.comment,
    `${head}\n${lines.join("\n").replace(/(^|\n)(?!\n)/g, "$1  ")}\n}`,
  );
}
