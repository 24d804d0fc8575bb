import fc from "fast-check";
import { LRUCache } from "lru-cache";
import { expect, test } from "vitest";
import { valueSize } from "../../server/memory/json-size.js";
import { lruReserve } from "../../server/memory/lru-reserve.js";
import { MemoryBudget } from "../../server/memory/memory-budget.js";
import { SharedMemory } from "../../server/memory/share.js";

const MB = 1024 ** 2;

function holders(budget: MemoryBudget, ...sizes: number[]) {
  return sizes.map((size) => {
    const account = budget.open();
    account.take(size * MB);
    return account;
  });
}

const evicted = (accounts: ReturnType<typeof holders>) =>
  accounts.map(({ eviction }) => eviction.cancelled);

test("evicts the largest holder, and only as many as it must", () => {
  const accounts = holders(new MemoryBudget(100 * MB), 20, 40, 30, 25);
  expect(evicted(accounts)).toEqual([false, true, false, false]);
});

test("refuses the one that asks when it would be the largest", () => {
  const budget = new MemoryBudget(100 * MB);
  const accounts = holders(budget, 40, 40, 10);
  expect(() => accounts[2]!.take(30 * MB)).toThrow('The setting is "limits.max_memory"');
  expect(evicted(accounts)).toEqual([false, false, true]);
  expect(budget.used).toBe(80 * MB);
});

test("shrinks a cache before it evicts, but not for what could never fit", () => {
  const budget = new MemoryBudget(100 * MB);
  const cache = new LRUCache<number, true>({ maxSize: 100 * MB });
  for (let key = 0; key < 40; key++) cache.set(key, true, { size: MB });
  budget.addReserve(lruReserve(cache));
  budget.measureReserves();
  expect(budget.open().tryTake(101 * MB)).toBe(false);
  expect(cache.size).toBe(40);
  expect(evicted(holders(budget, 50, 20))).toEqual([false, false]);
  expect([cache.has(19), cache.has(20)]).toEqual([false, true]);
});

test("counts what requests share once, for as long as any holds it", () => {
  const budget = new MemoryBudget(100 * MB);
  const [plan, accounts] = [new SharedMemory(60 * MB), holders(budget, 0, 0, 0)];
  for (const account of accounts) account.share(plan);
  const usedAfterClosing = accounts.map((account) => {
    account.close();
    return budget.used / MB;
  });
  expect(usedAfterClosing).toEqual([60, 60, 0]);
});

test("streams leave room for requests, unless a large holder can give way", () => {
  const [full, yielding] = [new MemoryBudget(10 * MB), new MemoryBudget(10 * MB)];
  holders(full, ...Array(90).fill(0.1));
  holders(yielding, 9);
  expect([full.hasRoomForStream(), yielding.hasRoomForStream()]).toEqual([false, true]);
  expect(full.open().tryTake(MB / 2)).toBe(true);
});

test("never holds more than its limit, and ends at nothing", () => {
  const step = fc.tuple(fc.nat(7), fc.constantFrom("take", "give", "share"), fc.nat(6 * MB));
  const property = fc.property(fc.array(step, { maxLength: 60 }), (steps) => {
    const budget = new MemoryBudget(16 * MB);
    const accounts = holders(budget, ...Array(8).fill(0));
    const own = accounts.map(() => 0);
    const plans = [new SharedMemory(3 * MB), new SharedMemory(3 * MB)];
    for (const [index, action, size] of steps) {
      const account = accounts[index]!;
      const given = Math.min(size, own[index]!);
      try {
        if (action === "take") account.take(size);
        else if (action === "give") account.give(given);
        else account.share(plans[size % 2]!);
        own[index]! += { take: size, give: -given, share: 0 }[action];
      } catch (refusal) {
        expect([refusal, account.held]).toEqual([budget.refusal, 0]);
      }
      expect(budget.used).toBeLessThanOrEqual(budget.limit);
    }
    for (const account of accounts) account.close();
    expect([budget.used, plans.filter(({ payer }) => payer)]).toEqual([0, []]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("measures what a scalar's parser made by its own size, and follows none of its links", () => {
  class Ring {
    self = this;
  }
  const size = valueSize({ blob: Buffer.alloc(100_000), ring: new Ring() });
  expect(size).toBeGreaterThan(100_000);
  expect(size).toBeLessThan(101_000);
});
