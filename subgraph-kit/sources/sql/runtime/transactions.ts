import { AsyncLocalStorage } from "node:async_hooks";
import { type KyselyPlugin, sql } from "kysely";
import pLimit, { type LimitFunction } from "p-limit";
import { remember } from "../../../../common/remember.js";
import type { Changes } from "../../../runtime/changes/changes.js";
import { changesOf } from "../../../runtime/changes/invalidate.js";
import type { SqlDatabase } from "../database/dialect.js";
import { Journal } from "./changes/journal.js";
import type { TableChanges } from "./changes/table-changes.js";
import { watchStatements } from "./changes/watch-statements.js";

type Work<Result> = (db: SqlDatabase) => Result | PromiseLike<Result>;

/** The transactions of one database, which users' code and the generated resolvers may share. */
export class Transactions {
  /** It slows every promise of the process once it is used, so a plain mutation does not use it. */
  private readonly current = new AsyncLocalStorage<SqlDatabase>();
  private readonly turns = new WeakMap<SqlDatabase, LimitFunction>();
  /** Only of the transactions whose changes a gateway wants. */
  private readonly journals = new WeakMap<SqlDatabase, Journal>();

  constructor(
    private readonly root: SqlDatabase,
    private readonly tableChanges: TableChanges,
  ) {}

  /** The transaction that the calling code runs in, or else `outside`. */
  db(outside = this.root): SqlDatabase {
    return this.current.getStore() ?? outside;
  }

  /** Where to note a write in `db`. If users' code began the transaction, its end is not known. */
  changesIn(db: SqlDatabase, context: unknown): Changes | undefined {
    return this.journals.get(db)?.current ?? changesOf(context);
  }

  /** Runs users' code in a transaction, which every resolver that it calls joins. */
  run<Result>(context: unknown, work: Work<Result>): Promise<Result> {
    const db = this.db();
    return this.atomically(db, context, db.isTransaction ? work : (own) => this.shared(own, work));
  }

  /** Does all of `work` or none: in a transaction of its own, or in a savepoint of `db`'s. */
  atomically<Result>(db: SqlDatabase, context: unknown, work: Work<Result>): Promise<Result> {
    if (!db.isTransaction) return this.inTransaction(db, changesOf(context), work);
    const journal = this.journals.get(db);
    // Savepoints are a stack, so those that are started together take turns.
    return this.turnsOf(db)(async () => {
      await sql`savepoint sennit`.execute(db);
      journal?.openSavepoint();
      try {
        return await this.shared(db, work);
      } catch (error) {
        journal?.rollBack();
        await sql`rollback to savepoint sennit`.execute(db);
        throw error;
      } finally {
        journal?.releaseSavepoint();
        await sql`release savepoint sennit`.execute(db);
      }
    });
  }

  /** What it changes is added to `changes` once it is committed. */
  private async inTransaction<Result>(
    db: SqlDatabase,
    changes: Changes | undefined,
    work: Work<Result>,
  ): Promise<Result> {
    if (!changes) return db.transaction().execute(async (own) => work(own));
    const journal = new Journal();
    const result = await db.transaction().execute(async (own) => {
      const watched = own.withPlugin(watchStatements(own, journal, this.tableChanges));
      this.journals.set(watched, journal);
      return work(watched);
    });
    changes.addAll(journal.current);
    return result;
  }

  /** Nothing that `work` leaves running may reach the connection once another request has it. */
  private async shared<Result>(transaction: SqlDatabase, work: Work<Result>): Promise<Result> {
    let isOpen = true;
    const db = transaction.withPlugin(refusingUnless(() => isOpen));
    const journal = this.journals.get(transaction);
    if (journal) this.journals.set(db, journal);
    const inTurn = this.turnsOf(db);
    const end = async (): Promise<void> => {
      await inTurn(() => {
        isOpen = false;
      });
      // It waits for the statements before it. On PostgreSQL it fails if one of them did, where a
      // commit would roll back without a word.
      await sql`select 1`.execute(transaction);
    };
    let result: Result;
    try {
      result = await this.current.run(db, work, db);
    } catch (error) {
      await end().catch(() => undefined);
      throw error;
    }
    await end();
    return result;
  }

  private turnsOf(db: SqlDatabase): LimitFunction {
    return remember(this.turns, db, () => pLimit(1));
  }
}

function refusingUnless(isOpen: () => boolean): KyselyPlugin {
  return {
    transformQuery({ node }) {
      if (isOpen()) return node;
      throw new Error("This transaction has ended. Await everything that uses it.");
    },
    transformResult: async ({ result }) => result,
  };
}
