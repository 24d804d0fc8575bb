import { snakeCase } from "change-case";
import type { StoredTable } from "../database/catalog.js";
import { type DraftType, titleOf } from "./draft.js";

// Each is matched with a name in snake case.
const SCHEMAS =
  /(^|_)(auth|private|internal|hidden|audit|secrets?|vault|migrations?)(_|$)|^(storage|realtime|extensions|net|cron|pgsodium|pgboss|drizzle|(supabase|hdb|graphile|timescaledb)_.*)$/;
const BOOKKEEPING =
  /(^|_)migrations?(_|$)|^(flyway_schema_history|alembic_version|databasechangelog(lock)?|ar_internal_metadata|sequelize_meta|goose_db_version|typeorm_metadata|django_.*)$/;
const CREDENTIALS =
  /(^|_)(sessions?|tokens?|credentials?|secrets?|passwords?|password_resets?|api_keys?)$|^o?auth_/;
const INTERNALS = /(^|_)(private|internal|audit)(_|$)/;
const COLUMNS =
  /(^|_)(password|passwd|passphrase|pwd|secret|salt|encrypted|credentials?|t?otp|ssn|social_security|cv[vc]|iban|card_number|credit_card|(api|private|access|signing)_?key|recovery_codes?)(_|$)|(^|_)(token|pin)(_hash|_digest)?$|^(pass|pw|key)_?hash$/;

/** Notes on what a type would publish that clients probably should not see. */
export function privacyNotes({ stored, fields }: DraftType): string[] {
  const reason = reasonFor(stored);
  const columns = [...fields.keys()].filter((name) => COLUMNS.test(snakeCase(name)));
  return [
    ...(reason
      ? [
          `The table ${titleOf(stored)} looks private: ${reason}. Delete its type, or pull with --exclude.`,
        ]
      : []),
    ...columns.map(
      (name) =>
        `The column ${titleOf(stored, name)} looks private. Delete its field, or give it @column(hidden: true).`,
    ),
  ];
}

function reasonFor({ schema, name, hasRowSecurity }: StoredTable): string | undefined {
  const words = snakeCase(name);
  if (schema && SCHEMAS.test(snakeCase(schema))) return "its schema is not one for clients";
  if (BOOKKEEPING.test(words)) return "a tool keeps its records there";
  if (CREDENTIALS.test(words)) return "it may hold credentials";
  if (name.startsWith("_") || INTERNALS.test(words)) return "its name marks it as internal";
  return hasRowSecurity
    ? "it has row-level security, which knows nothing of your clients"
    : undefined;
}
