import { GraphQLError } from "graphql";
import { expect, test } from "vitest";
import { tablesOf, transaction } from "../../../subgraph-kit/sources/sql/sql-access.js";
import type { Engine } from "../engine.js";
import { served } from "../project.js";

const SCHEMA = `
  type Account @table(operations: [GET, CREATE]) @key(fields: "id") @key(fields: "name") {
    id: Int!
    name: String!
    balance: Int! @column(default: "0", check: "balance >= 0")
    tenant: String! @column(hidden: true)
  }
  type Entry @table(operations: []) @key(fields: "id") { id: Int! }
  type Mutation { run: Boolean }`;

const SEED = `insert into accounts (id, name, balance, tenant)
  values (1, 'a', 10, 'ours'), (2, 'b', 0, 'ours'), (3, 'c', 5, 'theirs')`;

export function transactions(engine: Engine) {
  async function bank(more = {}) {
    let work: (call: any) => Promise<unknown>;
    const code = {
      context: () => ({ tenant: "ours" }),
      tables: {
        Account: {
          rowFilter: ({ tenant }) => ({ tenant: { eq: tenant } }),
          beforeCreate: ({ context, values }) => ({ tenant: values.tenant ?? context.tenant }),
          async afterCreate(call) {
            await tablesOf(call).Entry!.create({ id: call.row.id });
            if (call.row.name === "late") throw new GraphQLError("Too late.");
          },
        },
      },
      resolvers: { Mutation: { run: (_root, _args, context, info) => work({ context, info }) } },
      ...more,
    };
    const subgraph = await served(engine, SCHEMA, SEED, { code });
    const column = async (query: string) =>
      (await subgraph.run(query)).map((row) => Object.values(row)[0]);
    return {
      ...subgraph,
      balances: () => column("select balance from accounts order by id"),
      entries: () => column("select id from entries order by id"),
      /** Runs a custom mutation in a transaction, and gives its result or what it threw. */
      async inOne(run: (tables: any, db: any, context: any) => unknown) {
        let outcome: any;
        work = async (call) => {
          outcome = await transaction(call.context, (db) =>
            run(tablesOf(call), db, call.context),
          ).catch((error) => error);
        };
        await subgraph.data("mutation { run }");
        return outcome;
      },
    };
  }

  test("generated operations and a resolver's own queries commit or roll back together", async () => {
    const { inOne, balances } = await bank();
    const transfer =
      (amount: number) =>
      async ({ Account }, db) => {
        await db.updateTable("accounts").set({ balance: amount }).where("id", "=", 2).execute();
        expect(await Account.get({ name: "b" })).toMatchObject({ balance: amount });
        return Account.update({ id: 1 }, { balance: 10 - amount });
      };
    expect((await inOne(transfer(11))).extensions.code).toBe("CHECK_VIOLATION");
    expect(await balances()).toEqual([10, 0, 5]);
    expect(await inOne(transfer(4))).toEqual({ id: 1, name: "a", balance: 6, tenant: "ours" });
    expect(await balances()).toEqual([6, 4, 5]);
  });

  test("a resolver is held to the row filter", async () => {
    const { inOne, balances } = await bank();
    const outcome = await inOne(async ({ Account }, db) => {
      const codeOf = (error) => error.extensions.code;
      await db
        .updateTable("accounts")
        .set({ balance: 1 })
        .where(await Account.rowFilter())
        .execute();
      const listed = await Account.list({
        where: { tenant: { ne: "x" } },
        orderBy: [{ id: "DESC" }],
      });
      return [
        listed.map(({ id }) => id),
        await Account.get({ id: 3 }),
        await Account.update({ id: 3 }, { balance: 0 }).catch(codeOf),
        await Account.delete({ name: "c" }).catch(codeOf),
        await Account.update({ id: 1 }, { tenant: "theirs", balance: 9 }).catch(codeOf),
      ];
    });
    expect(outcome).toEqual([[2, 1], null, "NOT_FOUND", "NOT_FOUND", "FORBIDDEN"]);
    expect(await balances()).toEqual([1, 1, 5]);
  });

  test("a failed write undoes itself and its hooks alone, even among others at once", async () => {
    const { inOne, entries, balances, error } = await bank();
    await inOne(async ({ Account, Entry }, _db, context) => {
      const names = ["d", "late", "a", "e"];
      await Promise.allSettled(names.map((name, at) => Account.create({ id: 4 + at, name })));
      await transaction(context, async () => {
        await Entry.create({ id: 99 });
        throw new Error("Undo.");
      }).catch(() => undefined);
    });
    expect(
      await error('mutation { createAccount(input: { id: 8, name: "late" }) { id } }'),
    ).toContain("Too late.");
    expect(await entries()).toEqual([4, 7]);
    expect(await balances()).toHaveLength(5);
  });

  test("nothing that is left running writes after a rollback", async () => {
    const { inOne, entries } = await bank();
    let late: Promise<unknown> | undefined;
    await inOne(({ Entry }, db) => {
      late = (async () => {
        for (let id = 1; id < 20; id++) await Entry.create({ id });
        await db.insertInto("entries").values({ id: 20 }).execute();
      })().catch((error) => error.message);
      throw new Error("Undo.");
    });
    expect(await late).toMatch(/transaction has ended/);
    expect(await entries()).toEqual([]);
  });

  test("a statement that failed never leaves a success with nothing written", async () => {
    const { inOne, entries } = await bank();
    const outcome = await inOne(async ({ Entry }, db) => {
      await Entry.create({ id: 1 });
      await db
        .insertInto("entries")
        .values({ id: 1 })
        .execute()
        .catch(() => undefined);
    });
    const isLost = engine.name === "PostgreSQL";
    expect([outcome instanceof Error, await entries()]).toEqual(isLost ? [true, []] : [false, [1]]);
  });

  test("a hook can put all the fields of a mutation in one transaction", async () => {
    const response = ({ context }, next) =>
      transaction(context, async () => {
        const result = await next();
        if (result.errors) throw result.errors[0];
        return result;
      });
    const { error, entries } = await bank({ hooks: { response } });
    const create = (name: string) => `mutation {
      a: createAccount(input: { id: 4, name: "d" }) { id }
      b: createAccount(input: { id: 5, name: "${name}" }) { id } }`;
    expect(await error(create("a"))).toMatch(/^UNIQUE_VIOLATION/);
    expect(await entries()).toEqual([]);
    expect(await error(create("e"))).toBeUndefined();
    expect(await entries()).toEqual([4, 5]);
  });

  test("a slip in a key, a column or a filter is named", async () => {
    const { inOne } = await bank();
    const messageOf = async (run: any) => (await inOne(({ Account }) => run(Account))).message;
    expect(await messageOf((table) => table.delete({}))).toContain(
      'is not a key of "Account", which has { id } and { name }',
    );
    expect(await messageOf((table) => table.update({ id: 1 }, { balanse: 1 }))).toContain(
      'Did you mean "balance"?',
    );
    expect(await messageOf((table) => table.list({ where: { id: undefined } }))).toContain(
      '"id" is undefined',
    );
    expect(await messageOf((table) => table.list({ id: { eq: 1 } }))).toContain('not "id"');
    for (const orderBy of [[{ id: "desc" }], { id: "DESC" }]) {
      expect(await messageOf((table) => table.list({ orderBy }))).toContain('"orderBy" must be');
    }
    expect(() => tablesOf({ context: {}, info: {} as any })).toThrow("sources.sql");
  });
}
