import { remember } from "../../../../common/remember.js";
import {
  type Batch,
  type Contents,
  dayOf,
  ID_MARK,
  type Ledger,
  type LedgerLimits,
  OTHER_CLIENT,
  ROW_BYTES,
  type Row,
  rowOf,
} from "./ledger.js";

interface Day {
  from: number;
  to: number;
  /** By the rows' keys. */
  readonly counts: Map<string, number>;
}

export class MemoryLedger implements Ledger {
  private readonly operations = new Map<string, { json: string; lastDay: number }>();
  private readonly days = new Map<number, Day>();
  private operationBytes = 0;
  private rowCount = 0;

  constructor(private readonly limits: LedgerLimits) {}

  get bytes(): number {
    return this.operationBytes + this.rowCount * ROW_BYTES;
  }

  async add({ from, to, rows, operations }: Batch): Promise<number[]> {
    const today = dayOf(to);
    if (!this.days.has(today)) this.forgetBefore(today - this.limits.days);
    const day = remember(this.days, today, () => ({ from, to, counts: new Map() }));
    day.from = Math.min(day.from, from);
    day.to = Math.max(day.to, to);
    for (const [id, json] of Object.entries(operations)) {
      const fits = this.operationBytes + json.length <= this.limits.operationBytes;
      if (!fits || this.operations.has(id)) continue;
      this.operations.set(id, { json, lastDay: today });
      this.operationBytes += json.length;
    }
    return rows.flatMap((row, index) => (this.count(row, today, day) ? [] : index));
  }

  async read(): Promise<Contents> {
    this.forgetBefore(dayOf(Date.now()) - this.limits.days);
    const days = [...this.days].map(([day, { from, to, counts }]) => {
      return { day, from, to, rows: [...counts].map(([key, count]) => rowOf(key, count)) };
    });
    const operations = [...this.operations].map(([id, { json }]) => [id, json]);
    return { operations: Object.fromEntries(operations), days };
  }

  async close(): Promise<void> {}

  /** Takes all of what an earlier run had, even if the limits have been lowered since. */
  protected restore({ operations, days }: Contents): void {
    for (const [id, json] of Object.entries(operations)) {
      this.operations.set(id, { json, lastDay: 0 });
      this.operationBytes += json.length;
    }
    for (const { day, from, to, rows } of days) {
      const counts = new Map(
        rows.map(([subject, client, count]) => [`${subject} ${client}`, count]),
      );
      this.days.set(day, { from, to, counts });
      this.rowCount += counts.size;
      for (const [subject] of rows) this.touch(subject, day);
    }
  }

  private count([subject, client, count]: Row, today: number, { counts }: Day): boolean {
    if (subject.startsWith(ID_MARK) && !this.operations.has(subject)) return false;
    const key = `${subject} ${client}`;
    const earlier = counts.get(key);
    const isFull = counts.size >= this.limits.rowsPerDay;
    if (earlier === undefined && isFull && client !== OTHER_CLIENT) return false;
    if (earlier === undefined) this.rowCount++;
    counts.set(key, (earlier ?? 0) + count);
    this.touch(subject, today);
    return true;
  }

  private touch(subject: string, day: number): void {
    const operation = this.operations.get(subject);
    if (operation) operation.lastDay = Math.max(operation.lastDay, day);
  }

  private forgetBefore(firstDay: number): void {
    for (const [day, { counts }] of this.days) {
      if (day >= firstDay) continue;
      this.days.delete(day);
      this.rowCount -= counts.size;
    }
    for (const [id, { json, lastDay }] of this.operations) {
      if (lastDay >= firstDay) continue;
      this.operations.delete(id);
      this.operationBytes -= json.length;
    }
  }
}
