import type { BuildFault } from "../../gateway/console/api.js";
import { describeFault } from "./describe-fault.js";
import type { LabelledLog } from "./labelled-log.js";
import type { Member } from "./member.js";

/** Logs what keeps an edit from going live, and holds it for the console until it is mended. */
export class Faults {
  private readonly bySource = new Map<string, string>();

  constructor(private readonly log: LabelledLog) {}

  add(source: string, text: string): void {
    this.bySource.set(source, text);
    this.log.write(source, text);
  }

  has(source: string): boolean {
    return this.bySource.has(source);
  }

  delete(source: string): void {
    this.bySource.delete(source);
  }

  /** The outcome of `step` replaces the earlier one of its source. */
  attempt(source: string, step: () => Promise<void>): Promise<void> {
    return step().then(
      () => this.delete(source),
      (error: unknown) => this.add(source, describeFault(error)),
    );
  }

  /** These faults, and those of the subgraphs. */
  with(members: readonly Member[]): BuildFault[] {
    const all = [...this.bySource, ...members.map(({ name, fault }) => [name, fault] as const)];
    return all.flatMap(([source, text]) => (text ? { source, text } : []));
  }
}
