import type { Site } from "../routes/site.js";
import type { Draft } from "./draft.js";
import type { Step } from "./step.js";

export interface Opened {
  /** Where fields that need no further request are added. */
  readonly draft: Draft;
  /** The steps that bring the objects. */
  readonly steps: readonly Step[];
}

/**
 * A subgraph that can bring the objects of a merge path. One is always asked. The others are asked
 * too only if a field can be had in no other way, as when the objects have no key.
 */
export class Origin {
  private opened: Opened | undefined;

  constructor(
    readonly site: Site,
    /** The round in which the objects would arrive. */
    readonly level: number,
    private readonly ask: () => Opened,
    /** The `@interfaceObject` origin whose objects this one only identifies. */
    private readonly identifies?: Origin,
  ) {}

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  /** Whether using it would fetch the same objects a second time. */
  get isSpare(): boolean {
    return !this.opened && (this.identifies?.isSpare ?? true);
  }

  open(): Opened {
    this.opened ??= this.ask();
    return this.opened;
  }
}
