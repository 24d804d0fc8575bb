import { type DocumentNode, print, stripIgnoredCharacters, visit } from "graphql";
import type { Logger } from "../../../../common/logger.js";
import { fingerprint } from "../../fingerprint.js";
import type { Destination, Use } from "../destination.js";
import type { Signature } from "../signature.js";
import { ID_MARK, type Ledger, OTHER_CLIENT, type RecordedOperation, type Row } from "./ledger.js";
import { PendingCounts, type PendingRow, partsOf, type Subject } from "./pending-counts.js";

/** In one call of the ledger. Redis does nothing else while it adds them. */
const MOST_ROWS = 500;
const ID_LENGTH = 16;

/** Counts in the process, and adds that to the ledger now and then. */
export class UsageRecorder implements Destination<Subject> {
  readonly needsOutcome = false;
  readonly pending = new PendingCounts();
  private countedSince = Date.now();
  private turn: Promise<unknown> = Promise.resolve();
  private isFlushing = false;
  private hasBegun = false;
  private hasWarned = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly logger: Logger,
  ) {}

  describe({ name, document, coordinates }: Signature): Subject {
    const json = JSON.stringify({
      name,
      document: stripIgnoredCharacters(print(withShortLists(document))),
      coordinates: [...coordinates.all].sort(),
    } satisfies RecordedOperation);
    return { id: ID_MARK + fingerprint(json).slice(0, ID_LENGTH), json };
  }

  count(operation: Subject, { client }: Use): void {
    this.pending.add(operation, `${client.name}\n${client.version}`, 1);
  }

  async flush(): Promise<void> {
    if (this.isFlushing) return;
    this.isFlushing = true;
    // The ledger has logged why, and the counts wait for the next time.
    await this.save().catch(() => undefined);
    this.isFlushing = false;
  }

  /** Adds all that is pending to the ledger, or rejects and keeps the rest. */
  save(): Promise<void> {
    const done = this.turn.then(() => this.addPending());
    this.turn = done.catch(() => undefined);
    return done;
  }

  async close(): Promise<void> {
    // A gateway that has only been checked leaves no trace.
    if (this.hasBegun || this.pending.bytes > 0) {
      await this.save().catch(() => this.logger.warn("The last usage counts are lost"));
    }
    await this.ledger.close();
  }

  /** What the ledger does not take is offered again with less detail, so no field's use is lost. */
  private async addPending(): Promise<void> {
    const period = { from: this.countedSince, to: Date.now() };
    this.hasBegun = true;
    let rows = await this.offer(this.pending.take(), period, false);
    if (rows.length > 0) rows = await this.offer(rows, period, true);
    if (rows.length > 0) {
      this.warnOfNoRoom();
      rows = await this.offer(byCoordinate(rows), period, false);
      await this.offer(byCoordinate(rows, OTHER_CLIENT), period, false);
    }
    this.countedSince = period.to;
  }

  /** Resolves to the rows that were not counted. If it rejects, they are pending again. */
  private async offer(
    rows: PendingRow[],
    period: { from: number; to: number },
    withOperations: boolean,
  ): Promise<PendingRow[]> {
    const uncounted: PendingRow[] = [];
    let at = 0;
    try {
      do {
        const some = rows.slice(at, at + MOST_ROWS);
        const texts = some.flatMap(({ subject: { id, json } }) =>
          withOperations && json ? [[id, json]] : [],
        );
        const indexes = await this.ledger.add({
          ...period,
          rows: some.map(({ subject, client, count }): Row => [subject.id, client, count]),
          operations: Object.fromEntries(texts),
        });
        uncounted.push(...indexes.flatMap((index) => some[index] ?? []));
        at += MOST_ROWS;
      } while (at < rows.length);
      return uncounted;
    } catch (error) {
      for (const { subject, client, count } of [...uncounted, ...rows.slice(at)]) {
        this.pending.add(subject, client, count);
      }
      throw error;
    }
  }

  private warnOfNoRoom(): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    this.logger.warn(
      'Some operations are counted only by field: "usage.record.max_size" is reached.',
    );
  }
}

function byCoordinate(rows: readonly PendingRow[], asClient?: string): PendingRow[] {
  const counts = new PendingCounts();
  for (const { subject, client, count } of rows) {
    for (const part of partsOf(subject)) counts.add(part, asClient ?? client, count);
  }
  return counts.take();
}

/** Equal items stand once, or each length of a list would make another operation. */
function withShortLists(document: DocumentNode): DocumentNode {
  return visit(document, {
    ListValue: {
      leave: (node) => ({
        ...node,
        values: [...new Map(node.values.map((value) => [print(value), value])).values()],
      }),
    },
  });
}
