import { Changes } from "../../../../runtime/changes/changes.js";

/** What one transaction has changed, with a level for each savepoint that is open. */
export class Journal {
  private readonly outer: Changes[] = [];
  current = new Changes();

  openSavepoint(): void {
    this.outer.push(this.current);
    this.current = new Changes();
  }

  /** Forgets what has changed since the last savepoint. */
  rollBack(): void {
    this.current = new Changes();
  }

  releaseSavepoint(): void {
    const inner = this.current;
    this.current = this.outer.pop() ?? new Changes();
    this.current.addAll(inner);
  }
}
