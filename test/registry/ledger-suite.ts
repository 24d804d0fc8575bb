import { expect, it } from "vitest";
import {
  DAY_MS,
  type Ledger,
  type LedgerLimits,
  OTHER_CLIENT,
  type Row,
} from "../../gateway/policies/usage/record/ledger.js";

/** What every ledger has to do. */
export function testLedger(open: (limits: LedgerLimits) => Promise<Ledger>) {
  const now = Date.now();
  const batch = (rows: Row[], operations = {}, to = now) => ({
    from: to - 5,
    to,
    rows,
    operations,
  });

  it("adds up what fits, and says what does not", async () => {
    const ledger = await open({ days: 2, operationBytes: 10, rowsPerDay: 2 });
    expect(await ledger.add(batch([["#a", "ios\n1", 2]]))).toEqual([0]);
    const both: Row[] = [
      ["#a", "ios\n1", 2],
      ["#b", "ios\n1", 1],
    ];
    expect(await ledger.add(batch(both, { "#a": "fits", "#b": "is too long" }))).toEqual([1]);
    const more: Row[] = [
      ["T.f", 'é "x\n', 1],
      ["T.g", "web\n", 1],
      ["#a", "ios\n1", 3],
      ["T.g", OTHER_CLIENT, 1],
    ];
    expect(await ledger.add({ ...batch(more), from: now - 9 })).toEqual([1]);

    const { operations, days } = await ledger.read();
    expect(operations).toEqual({ "#a": "fits" });
    expect(days).toMatchObject([{ from: now - 9, to: now }]);
    expect(days[0]!.rows.sort()).toEqual([["#a", "ios\n1", 5], more[0], more[3]]);
  });

  it("forgets old days, and has room again for what only they used", async () => {
    const ledger = await open({ days: 2, operationBytes: 8, rowsPerDay: 9 });
    const row = (id: string): Row => [id, "ios\n1", 1];
    await ledger.add(
      batch([row("#a"), row("#b")], { "#a": "aaaa", "#b": "bbbb" }, now - 3 * DAY_MS),
    );
    await ledger.add(batch([row("#b")], {}, now - DAY_MS));
    expect(await ledger.add(batch([row("#c")], { "#c": "cccc" }))).toEqual([]);
    const { operations, days } = await ledger.read();
    expect(operations).toEqual({ "#b": "bbbb", "#c": "cccc" });
    expect(days.map(({ rows }) => rows)).toEqual([[row("#b")], [row("#c")]]);
  });
}
