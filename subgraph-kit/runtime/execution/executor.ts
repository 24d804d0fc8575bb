import type { ExecutionResult, GraphQLSchema } from "graphql";
import { compileQuery, isCompiledQuery } from "graphql-jit";
import { LRUCache } from "lru-cache";
import type { Operation } from "../../../server/document/operation.js";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import type { MaybePromise } from "../types.js";
import { documentFor, type Execution } from "./execution.js";
import { Interpreter } from "./interpreter.js";
import { JitJudge } from "./jit-judge.js";
import { jitSchema } from "./jit-schema.js";

type Run = (execution: Execution) => MaybePromise<ExecutionResult>;

const MOST_OPERATIONS = 1000;
const MOST_BYTES = 64 * 1024 * 1024;
/** About what the code for one field takes. */
const COMPILED_FIELD_BYTES = 2500;

/** Runs operations with graphql-jit, and with graphql-js where only that is right. */
export class Executor {
  private readonly runs = new LRUCache<number, Run>({
    max: MOST_OPERATIONS,
    maxSize: MOST_BYTES,
  });
  readonly reserve = lruReserve(this.runs);
  private readonly judge: JitJudge;
  private readonly jitSchema: GraphQLSchema;
  private readonly interpreter: Interpreter;

  constructor(schema: GraphQLSchema) {
    this.judge = new JitJudge(schema);
    this.jitSchema = jitSchema(schema);
    this.interpreter = new Interpreter(schema);
  }

  execute(execution: Execution): MaybePromise<ExecutionResult> {
    const { operation } = execution;
    return (this.runs.get(operation.id) ?? this.prepare(operation))(execution);
  }

  subscribe(execution: Execution): ReturnType<Interpreter["subscribe"]> {
    return this.interpreter.subscribe(execution);
  }

  private prepare(operation: Operation): Run {
    const fields = this.judge.sizeOf(operation);
    const compiled = fields === undefined ? undefined : this.compile(operation);
    const run: Run = compiled ?? ((execution) => this.interpreter.execute(execution));
    const size = (fields ?? 0) * COMPILED_FIELD_BYTES + operation.memory.bytes;
    this.runs.set(operation.id, run, { size });
    return run;
  }

  private compile(operation: Operation): Run | undefined {
    let isCompiling = true;
    const document = documentFor(operation, () => isCompiling);
    const compiled = compileQuery(this.jitSchema, document);
    isCompiling = false;
    if (!isCompiledQuery(compiled)) return undefined;
    return ({ root, context, variables }) => compiled.query(root, context, variables);
  }
}
