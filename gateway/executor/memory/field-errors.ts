import { stringifyJson } from "../../../common/json.js";
import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { DeferredFragment } from "../../planner/plan.js";
import type { WorkLimit } from "./work-limit.js";

export type Path = readonly (string | number)[];

/** What an error says, wherever it stands. */
export interface Failure {
  readonly message: string;
  readonly extensions: Readonly<Record<string, unknown>>;
}

/** A failure, as it bears on one value. */
export interface FieldError {
  readonly failure: Failure;
  /**
   * - `own`: the value, or something under it, failed.
   * - `fetch`: its fetch failed or was not made. Shown wherever no other fetch gave the value.
   * - `sibling`: the value was lost when another field failed. Not shown under
   *   a null that some other error explains.
   * - `missing`: the value, or an input of it, never came. A `fetch` error above goes first.
   */
  readonly kind: "own" | "fetch" | "sibling" | "missing";
  /** When a subgraph passed a null upwards: the rest of the client's path, and the field there. */
  readonly below?: Path;
  readonly field?: Field | undefined;
  /** Whether something on that path may be null, so that the value was lost for another reason. */
  readonly isAbsorbed?: boolean;
  /** For an error about a whole object, which each payload may add to: the one that shows it. */
  readonly deferredFragment?: DeferredFragment | undefined;
}

/** The failures that have one message at one place. */
interface Alike {
  /** The first to report it. */
  readonly subgraph: unknown;
  readonly failures: Set<Failure>;
  /** The JSON of their extensions, which may tell them apart. */
  readonly details: Set<string>;
}

/** About the fewest bytes that an error is kept in, and what telling it from others adds. */
const ERROR_BYTES = 64;
const ALIKE_BYTES = 512;
/** About the most bytes. */
const ERROR_MEMORY = 256;

/** What went wrong in one request, by the address of the slot, item or record that it concerns. */
export class FieldErrors {
  private byAddress: Map<number, FieldError[]> | undefined;
  /** By message and then by place, for the addresses that got more than one error. */
  private repeats: Map<string, Map<string, Alike>> | undefined;
  /** Failures that have to reach the client even if no value of the answer leads to them. */
  private readonly unlocated: {
    failure: Failure;
    deferredFragment: DeferredFragment | undefined;
  }[] = [];

  constructor(private readonly workLimit: WorkLimit) {}

  get isEmpty(): boolean {
    return this.byAddress === undefined && this.unlocated.length === 0;
  }

  at(address: number): readonly FieldError[] | undefined {
    return this.byAddress?.get(address);
  }

  add(address: number, fieldError: FieldError): void {
    this.workLimit.spend(ERROR_BYTES);
    this.workLimit.memory.take(ERROR_MEMORY);
    this.byAddress ??= new Map();
    const fieldErrors = this.byAddress.get(address);
    if (!fieldErrors) {
      this.byAddress.set(address, [fieldError]);
      return;
    }
    const first = fieldErrors[0]!;
    if (first.failure === fieldError.failure && first.kind === fieldError.kind) return;
    if (fieldErrors.length === 1) this.note(address, first);
    if (this.note(address, fieldError)) fieldErrors.push(fieldError);
  }

  addUnlocated(failure: Failure, deferredFragment: DeferredFragment | undefined): void {
    this.workLimit.spend(ERROR_BYTES);
    this.workLimit.memory.take(ERROR_MEMORY);
    this.unlocated.push({ failure, deferredFragment });
  }

  unlocatedIn(deferredFragment: DeferredFragment | undefined): Failure[] {
    return this.unlocated
      .filter((entry) => entry.deferredFragment === deferredFragment)
      .map(({ failure }) => failure);
  }

  /**
   * Returns whether the error is new. Equal entities share their values, so that one value may get
   * the error of each, and two subgraphs that share a field may both report it.
   */
  private note(address: number, { failure, kind, below = [] }: FieldError): boolean {
    const { message, extensions } = failure;
    this.repeats ??= new Map();
    const places = remember(this.repeats, message, () => new Map());
    const { subgraph, failures, details } = remember<string, Alike>(
      places,
      `${address} ${kind} ${below}`,
      () => ({ subgraph: extensions.subgraph, failures: new Set(), details: new Set() }),
    );
    if (subgraph !== extensions.subgraph || failures.has(failure)) return false;
    this.workLimit.spend(ALIKE_BYTES);
    const detail = stringifyJson(extensions);
    this.workLimit.memory.take(ALIKE_BYTES + detail.length);
    failures.add(failure);
    const before = details.size;
    return details.add(detail).size > before;
  }
}
