import { AsyncLocalStorage } from "node:async_hooks";
import { type KyselyPlugin, sql } from "kysely";
import pLimit, { type LimitFunction } from "p-limit";
import { remember } from "../../../../common/remember.js";
import type { SqlDatabase } from "../database/dialect.js";

type Work<Result> = (db: SqlDatabase) => Result | PromiseLike<Result>;

/** The transactions of one database, which users' code and the generated resolvers may share. */
export class Transactions {
  /** It slows every promise of the process once it is used, so a plain mutation does not use it. */
  private readonly current = new AsyncLocalStorage<SqlDatabase>();
  private readonly turns = new WeakMap<SqlDatabase, LimitFunction>();

  constructor(private readonly root: SqlDatabase) {}

  /** The transaction that the calling code runs in, or else `outside`. */
  db(outside = this.root): SqlDatabase {
    return this.current.getStore() ?? outside;
  }

  /** Runs users' code in a transaction, which every resolver that it calls joins. */
  run<Result>(work: Work<Result>): Promise<Result> {
    const db = this.db();
    return this.atomically(db, db.isTransaction ? work : (own) => this.shared(own, work));
  }

  /** Does all of `work` or none: in a transaction of its own, or in a savepoint of `db`'s. */
  atomically<Result>(db: SqlDatabase, work: Work<Result>): Promise<Result> {
    if (!db.isTransaction) return db.transaction().execute(async (own) => work(own));
    // Savepoints are a stack, so those that are started together take turns.
    return this.turnsOf(db)(async () => {
      await sql`savepoint sennit`.execute(db);
      try {
        return await this.shared(db, work);
      } catch (error) {
        await sql`rollback to savepoint sennit`.execute(db);
        throw error;
      } finally {
        await sql`release savepoint sennit`.execute(db);
      }
    });
  }

  /** Nothing that `work` leaves running may reach the connection once another request has it. */
  private async shared<Result>(transaction: SqlDatabase, work: Work<Result>): Promise<Result> {
    let isOpen = true;
    const db = transaction.withPlugin(refusingUnless(() => isOpen));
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
