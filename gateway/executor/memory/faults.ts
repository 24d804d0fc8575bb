import { stringifyJson } from "../../../common/json.js";
import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { DeferredFragment } from "../../planner/plan.js";
import type { Allowance } from "./allowance.js";

export type Path = readonly (string | number)[];

/** What an error says, wherever it stands. */
export interface Failure {
  readonly message: string;
  readonly extensions: Readonly<Record<string, unknown>>;
}

/** A failure, as it bears on one value. */
export interface Fault {
  readonly failure: Failure;
  /**
   * - `own`: the value, or something under it, failed.
   * - `cover`: its fetch failed or was not made. Shown wherever no other fetch gave the value.
   * - `collateral`: a cover for a value that was lost when another field failed. Not shown under
   *   a null that some other error explains.
   * - `gap`: the value, or an input of it, never came. Shown only if no cover above says why.
   */
  readonly kind: "own" | "cover" | "collateral" | "gap";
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

/** About the fewest bytes that a fault is kept in, and what telling it from others adds. */
const FAULT_BYTES = 64;
const ALIKE_BYTES = 512;
/** About the most bytes. */
const FAULT_MEMORY = 256;

/** What went wrong in one request, by the address of the slot, item or record that it concerns. */
export class Faults {
  private byAddress: Map<number, Fault[]> | undefined;
  /** By message and then by place, for the addresses that got more than one fault. */
  private repeats: Map<string, Map<string, Alike>> | undefined;
  /** Failures that have to reach the client even if no value of the answer leads to them. */
  private readonly loose: { failure: Failure; deferredFragment: DeferredFragment | undefined }[] =
    [];

  constructor(private readonly allowance: Allowance) {}

  get isEmpty(): boolean {
    return this.byAddress === undefined && this.loose.length === 0;
  }

  at(address: number): readonly Fault[] | undefined {
    return this.byAddress?.get(address);
  }

  add(address: number, fault: Fault): void {
    this.allowance.spend(FAULT_BYTES);
    this.allowance.memory.take(FAULT_MEMORY);
    this.byAddress ??= new Map();
    const faults = this.byAddress.get(address);
    if (!faults) {
      this.byAddress.set(address, [fault]);
      return;
    }
    const first = faults[0]!;
    if (first.failure === fault.failure && first.kind === fault.kind) return;
    if (faults.length === 1) this.note(address, first);
    if (this.note(address, fault)) faults.push(fault);
  }

  addLoose(failure: Failure, deferredFragment: DeferredFragment | undefined): void {
    this.allowance.spend(FAULT_BYTES);
    this.allowance.memory.take(FAULT_MEMORY);
    this.loose.push({ failure, deferredFragment });
  }

  looseIn(deferredFragment: DeferredFragment | undefined): Failure[] {
    return this.loose
      .filter((entry) => entry.deferredFragment === deferredFragment)
      .map(({ failure }) => failure);
  }

  /**
   * Returns whether the fault is new. Equal entities share their values, so that one value may get
   * the error of each, and two subgraphs that share a field may both report it.
   */
  private note(address: number, { failure, kind, below = [] }: Fault): boolean {
    const { message, extensions } = failure;
    this.repeats ??= new Map();
    const places = remember(this.repeats, message, () => new Map());
    const { subgraph, failures, details } = remember<string, Alike>(
      places,
      `${address} ${kind} ${below}`,
      () => ({ subgraph: extensions.subgraph, failures: new Set(), details: new Set() }),
    );
    if (subgraph !== extensions.subgraph || failures.has(failure)) return false;
    this.allowance.spend(ALIKE_BYTES);
    const detail = stringifyJson(extensions);
    this.allowance.memory.take(ALIKE_BYTES + detail.length);
    failures.add(failure);
    const before = details.size;
    return details.add(detail).size > before;
  }
}
