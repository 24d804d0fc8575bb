import type { GraphQLSchema } from "graphql";
import { BYTES_PER_STEP } from "../../server/document/work-budget.js";
import { type Memory, Subaccount } from "../../server/memory/memory-account.js";
import type { Variables } from "../operation/conditions.js";
import type { MergePath, Plan } from "../planner/plan.js";
import { Allowance } from "./memory/allowance.js";
import type { Arena } from "./memory/arena.js";
import type { ArenaPool } from "./memory/arena-pool.js";
import { Faults } from "./memory/faults.js";
import { findRecords } from "./memory/find-records.js";
import { recordSize, TYPE } from "./memory/layout.js";
import { ErrorFinder, type Start } from "./writing/error-finder.js";
import { introspector } from "./writing/introspector.js";
import { type Introspect, Writer } from "./writing/writer.js";

export interface Surroundings {
  readonly apiSchema: GraphQLSchema;
  /** The most bytes of an answer. */
  readonly mostBytes: number;
  readonly arenas: ArenaPool;
}

/** What one execution has fetched so far, and what went wrong in it. */
export class Workspace {
  readonly memory: Subaccount;
  readonly arena: Arena;
  readonly faults: Faults;
  readonly writer: Writer;
  /** The record of the operation's root. */
  readonly root: number;
  readonly allowance: Allowance;
  private isClosed = false;

  constructor(
    private readonly plan: Plan,
    readonly variables: Variables,
    readonly surroundings: Surroundings,
    memory: Memory,
  ) {
    const { mergePath } = plan.output;
    this.memory = new Subaccount(memory);
    this.arena = surroundings.arenas.take(this.memory);
    this.root = this.arena.allocate(recordSize(mergePath.slots.length));
    this.arena.table[this.root + TYPE] = mergePath.type.id;
    this.allowance = new Allowance(surroundings.mostBytes, this.memory);
    this.faults = new Faults(this.allowance);
    this.writer = new Writer(this.arena, this.faults, this.introspector(), this.allowance);
  }

  /** Call it when nothing can read or write the arena any more. */
  release(): void {
    if (this.close()) this.surroundings.arenas.put(this.arena);
  }

  /** Gives its memory back, but not its arena. False if it was closed already. */
  close(): boolean {
    if (this.isClosed) return false;
    this.isClosed = true;
    this.arena.endLoan();
    this.memory.close();
    return true;
  }

  recordsAt(mergePath: MergePath, parents?: Map<number, number>): number[] {
    return findRecords(this.arena, this.root, mergePath, parents);
  }

  errorFinder(start?: Start): ErrorFinder {
    const { arena, faults, plan, allowance } = this;
    return new ErrorFinder(arena, faults, plan.fetches, allowance, start);
  }

  /** Introspection's text is made before it can be measured, but validation has weighed it. */
  private introspector(): Introspect {
    const { operation } = this.plan;
    let introspect: Introspect | undefined;
    return (field) => {
      if (!introspect) this.memory.take(operation.validationWork * BYTES_PER_STEP);
      introspect ??= introspector(this.surroundings.apiSchema, operation, this.variables);
      return introspect(field);
    };
  }
}
