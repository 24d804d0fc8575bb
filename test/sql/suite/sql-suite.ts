import { describe } from "vitest";
import type { Engine } from "../engine.js";
import { caching } from "./caching.js";
import { existing } from "./existing.js";
import { finders } from "./finders.js";
import { lists } from "./lists.js";
import { migrations } from "./migrations.js";
import { pull } from "./pull.js";
import { relations } from "./relations.js";
import { tenants } from "./tenants.js";
import { transactions } from "./transactions.js";
import { writes } from "./writes.js";

/** The tests that every database has to pass. */
export function sqlSuite(engine: Engine) {
  for (const part of [
    finders,
    lists,
    relations,
    writes,
    tenants,
    transactions,
    caching,
    migrations,
    pull,
    existing,
  ]) {
    describe(`${part.name} on ${engine.name}`, () => part(engine));
  }
}
