import type { Logger } from "./logger.js";

type Step = () => void | Promise<void>;

/** Closes what was opened, last first and once. A step that fails does not stop the others. */
export class Teardown {
  private readonly steps: Step[] = [];
  private done: Promise<void> | undefined;

  constructor(private readonly logger: Logger) {}

  readonly add = (step: Step): void => {
    this.steps.unshift(step);
  };

  run(): Promise<void> {
    this.done ??= this.runSteps();
    return this.done;
  }

  private async runSteps(): Promise<void> {
    for (const step of this.steps) {
      try {
        await step();
      } catch (err) {
        this.logger.error({ err }, "Something failed to close.");
      }
    }
  }
}
