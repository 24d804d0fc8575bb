import { OTHER_CLIENT, ROW_BYTES } from "./ledger.js";

const MOST_BYTES = 8 * 1024 ** 2;

/** What is counted: an operation, or a single coordinate if there is no room for the operation. */
export interface Subject {
  readonly id: string;
  /** A `RecordedOperation`. Absent for a coordinate. */
  readonly json?: string;
}

export interface PendingRow {
  readonly subject: Subject;
  readonly client: string;
  count: number;
}

/** The counts that a process has not yet added to the ledger. They pile up while that is down. */
export class PendingCounts {
  private readonly subjects = new Map<string, Map<string, PendingRow>>();
  bytes = 0;

  add(subject: Subject, client: string, count: number): void {
    const row = this.subjects.get(subject.id)?.get(client);
    if (row) row.count += count;
    else if (this.bytes < MOST_BYTES || (!subject.json && client === OTHER_CLIENT)) {
      this.addRow({ subject, client, count });
    } else {
      for (const part of partsOf(subject)) this.add(part, OTHER_CLIENT, count);
    }
  }

  /** Leaves it empty. */
  take(): PendingRow[] {
    const rows = [...this.subjects.values()].flatMap((byClient) => [...byClient.values()]);
    this.subjects.clear();
    this.bytes = 0;
    return rows;
  }

  private addRow(row: PendingRow): void {
    let byClient = this.subjects.get(row.subject.id);
    if (!byClient) {
      byClient = new Map();
      this.subjects.set(row.subject.id, byClient);
    }
    // The rows share one copy of the text, though each request may bring its own.
    const [first] = byClient.values();
    this.bytes += ROW_BYTES + (first ? 0 : (row.subject.json?.length ?? 0));
    byClient.set(row.client, { ...row, subject: first?.subject ?? row.subject });
  }
}

/** An operation's coordinates. A coordinate is its own part. */
export function partsOf(subject: Subject): Subject[] {
  if (!subject.json) return [subject];
  const { coordinates }: { coordinates: string[] } = JSON.parse(subject.json);
  return coordinates.map((id) => ({ id }));
}
