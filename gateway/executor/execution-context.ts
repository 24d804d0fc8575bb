import type { GraphQLSchema } from "graphql";
import { BYTES_PER_STEP } from "../../server/document/work-budget.js";
import { type Memory, Subaccount } from "../../server/memory/memory-account.js";
import { Refusal } from "../../server/refusal.js";
import type { Variables } from "../operation/conditions.js";
import type { MergePath } from "../planner/plan.js";
import { type Arena, ArenaFull } from "./memory/arena.js";
import type { ArenaPool } from "./memory/arena-pool.js";
import { FieldErrors } from "./memory/field-errors.js";
import { findRecords } from "./memory/find-records.js";
import { recordSize, TYPE } from "./memory/layout.js";
import { WorkLimit } from "./memory/work-limit.js";
import type { PreparedPlan } from "./prepared-plan.js";
import { ErrorFinder, type SearchStart } from "./writing/error-finder.js";
import { introspector } from "./writing/introspector.js";
import { type Introspect, Writer } from "./writing/writer.js";

export interface ExecutorOptions {
  readonly apiSchema: GraphQLSchema;
  /** The most bytes of an answer. */
  readonly mostBytes: number;
  readonly arenas: ArenaPool;
}

/** What one execution has fetched so far, and what went wrong in it. */
export class ExecutionContext {
  readonly memory: Subaccount;
  readonly arena: Arena;
  readonly fieldErrors: FieldErrors;
  readonly writer: Writer;
  /** The record of the operation's root. */
  readonly root: number;
  readonly workLimit: WorkLimit;
  isClosed = false;

  constructor(
    readonly plan: PreparedPlan,
    readonly variables: Variables,
    readonly options: ExecutorOptions,
    memory: Memory,
  ) {
    const { mergePath } = plan.output;
    this.memory = new Subaccount(memory);
    this.arena = options.arenas.take(this.memory);
    this.root = this.arena.allocate(recordSize(mergePath.slots.length));
    this.arena.table[this.root + TYPE] = mergePath.type.id;
    this.workLimit = new WorkLimit(options.mostBytes, this.memory);
    this.fieldErrors = new FieldErrors(this.workLimit);
    this.writer = new Writer(this.arena, this.fieldErrors, this.introspector(), this.workLimit);
  }

  /** Call it when nothing can read or write the arena any more. */
  release(): void {
    if (this.close()) this.options.arenas.put(this.arena);
  }

  /** Gives its memory back, but not its arena. False if it was closed already. */
  close(): boolean {
    if (this.isClosed) return false;
    this.isClosed = true;
    this.arena.endLoan();
    this.memory.close();
    return true;
  }

  /** The error that an execution which broke off is rejected with. */
  explain(error: unknown): unknown {
    if (!(error instanceof ArenaFull)) return error;
    const message = `The answer would be larger than ${this.options.mostBytes} bytes.`;
    return Refusal.overLimit("RESPONSE_TOO_LARGE", message, "limits.max_response_size");
  }

  recordsAt(mergePath: MergePath, parents?: Map<number, number>): number[] {
    return findRecords(this.arena, this.root, mergePath, parents);
  }

  errorFinder(start?: SearchStart): ErrorFinder {
    const { arena, fieldErrors, plan, workLimit } = this;
    return new ErrorFinder(arena, fieldErrors, plan.fetches, workLimit, start);
  }

  /** Introspection's text is made before it can be measured, but validation has weighed it. */
  private introspector(): Introspect {
    const { operation } = this.plan;
    let introspect: Introspect | undefined;
    return (field) => {
      if (!introspect) this.memory.take(operation.validationWork * BYTES_PER_STEP);
      introspect ??= introspector(this.options.apiSchema, operation, this.variables);
      return introspect(field);
    };
  }
}
