import type { KyselyPlugin } from "kysely";
import type { Sql, SqlDatabase } from "../../database/dialect.js";
import type { Journal } from "./journal.js";
import type { TableChanges } from "./table-changes.js";

const QUOTED = /"(?:[^"]|"")*"|'(?:[^']|'')*'/g;
const WORD = /[\p{L}\p{N}_$]+/gu;
const LOCK = /\bfor\s+(?:no\s+key\s+)?update\b/g;
const INSERTS = /\binsert\b/;
const MAY_CASCADE = /\b(?:update|delete|merge|truncate|call|replace\s+into)\b/;

const ownStatements = new WeakSet<object>();

/** Marks a write whose rows the source names by itself. */
export function ownWrite(statement: Sql): Sql {
  ownStatements.add(statement.toOperationNode());
  return statement;
}

/**
 * Notes the tables that users' own statements write to. It goes by their text, which builders and
 * raw SQL both have, and takes every table that a write mentions as changed.
 */
export function watchStatements(
  db: SqlDatabase,
  journal: Journal,
  tableChanges: TableChanges,
): KyselyPlugin {
  const note = (text: string): void => {
    const keywords = text.replace(QUOTED, " ").replace(LOCK, " ");
    const mayCascade = MAY_CASCADE.test(keywords);
    if (!mayCascade && !INSERTS.test(keywords)) return;
    const words = new Set(text.match(WORD));
    const { tables } = tableChanges.catalog;
    const mentioned = tables.filter(({ name }) =>
      (name.toLowerCase().match(WORD) ?? []).every((word) => words.has(word)),
    );
    // A procedure may write anywhere.
    for (const table of mentioned.length > 0 ? mentioned : tables) {
      if (mayCascade) tableChanges.addWithReferrers(journal.current, table);
      else tableChanges.addTable(journal.current, table);
    }
  };
  return {
    transformQuery({ node, queryId }) {
      if (!ownStatements.has(node))
        note(db.getExecutor().compileQuery(node, queryId).sql.toLowerCase());
      return node;
    },
    transformResult: async ({ result }) => result,
  };
}
