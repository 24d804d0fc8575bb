import { LRUCache } from "lru-cache";
import { remember } from "../../common/remember.js";
import type { Operation } from "../../server/document/operation.js";
import { OperationReader } from "../../server/document/operation-reader.js";
import { BYTES_PER_STEP, WorkBudget } from "../../server/document/work-budget.js";
import {
  type Memory,
  type SharingMemory,
  Subaccount,
  UNCOUNTED,
} from "../../server/memory/memory-account.js";
import type { Reserve } from "../../server/memory/memory-budget.js";
import { Refusal } from "../../server/refusal.js";
import { DEFAULT_ENGINE_LIMITS, type EngineLimits } from "../config/engine-limits.js";
import { type ExecutionArgs, type ExecutionResult, execute } from "../executor/execute.js";
import { type DeferredExecutionArgs, executeDeferred } from "../executor/execute-deferred.js";
import type { ExecutorOptions } from "../executor/execution-context.js";
import { deniedField } from "../executor/failures.js";
import { makeRootRequest } from "../executor/fetching/make-request.js";
import { ArenaPool } from "../executor/memory/arena-pool.js";
import { PreparedPlan } from "../executor/prepared-plan.js";
import type { SubgraphRequest } from "../executor/send-fetch.js";
import type { Variables } from "../operation/conditions.js";
import { VariableCoercer } from "../operation/sent-variables.js";
import { type PlanOptions, planOperation } from "../planner/plan-operation.js";
import { PathFinder } from "../planner/query-graph/path-finder.js";
import { QueryGraph } from "../planner/query-graph/query-graph.js";
import type { Supergraph } from "../supergraph/supergraph.js";
import { PlanCache } from "./plan-cache.js";

export interface EngineOptions {
  readonly limits?: Partial<EngineLimits>;
  readonly introspection?: boolean;
  readonly arenas?: ArenaPool;
}

/** Reads, plans and executes operations on one supergraph. It knows no socket and no policy. */
export class Engine {
  private readonly limits: EngineLimits;
  private readonly reader: OperationReader;
  private readonly coercer: VariableCoercer;
  private readonly executorOptions: ExecutorOptions;
  private readonly plans = new PlanCache();
  /** By the `@override` labels that are on. */
  private readonly pathFinders = new LRUCache<string, PathFinder>({ max: 32 });

  constructor(
    private readonly supergraph: Supergraph,
    { limits, introspection = true, arenas = new ArenaPool() }: EngineOptions = {},
  ) {
    const { apiSchema } = supergraph;
    this.limits = { ...DEFAULT_ENGINE_LIMITS, ...limits };
    this.reader = new OperationReader(apiSchema, { limits: this.limits, introspection });
    this.coercer = new VariableCoercer(apiSchema, this.limits);
    this.executorOptions = { apiSchema, mostBytes: this.limits.max_response_size, arenas };
  }

  get caches(): readonly Reserve[] {
    return [...this.reader.reserves, this.plans.reserve];
  }

  /** This and the next two throw a `Refusal`. */
  read(text: string | undefined, operationName?: string, memory?: SharingMemory): Operation {
    return this.reader.read(text, operationName, memory);
  }

  coerceVariables(operation: Operation, raw: Variables | undefined, memory?: Memory): Variables {
    return this.coercer.coerce(operation, raw, memory);
  }

  plan(
    operation: Operation,
    options: PlanOptions & { labels?: ReadonlySet<string> },
    memory: SharingMemory = UNCOUNTED,
  ): PreparedPlan {
    const { supergraph } = this;
    const { labels } = options;
    const on = labels?.size ? [...supergraph.overrideLabels].filter((it) => labels.has(it)) : [];
    const labelKey = on.length > 0 ? JSON.stringify(on) : "";
    const plan = this.plans.get(operation, options, labelKey, () => {
      const finder = remember<string, PathFinder>(
        this.pathFinders,
        labelKey,
        () => new PathFinder(new QueryGraph(supergraph, new Set(on))),
      );
      const planning = new Subaccount(memory);
      const budget = new WorkBudget(this.limits, operation.validationWork, planning);
      const planned = planOperation(operation, finder, options, budget);
      planning.close();
      return new PreparedPlan(planned, (budget.spent - operation.validationWork) * BYTES_PER_STEP);
    });
    memory.share(plan.memory);
    return plan;
  }

  /** For a plan with no deferred fragments. */
  execute(plan: PreparedPlan, args: ExecutionArgs): Promise<ExecutionResult> {
    return execute(plan, args, this.executorOptions);
  }

  executeDeferred(plan: PreparedPlan, args: DeferredExecutionArgs): AsyncIterableIterator<string> {
    return executeDeferred(plan, args, this.executorOptions);
  }

  /** What to subscribe to. Throws a `Refusal` if the client may not. */
  subscriptionRequest(plan: PreparedPlan, variables: Variables): SubgraphRequest {
    const [fetch] = plan.fetches;
    if (fetch) return makeRootRequest(plan.prepare(fetch), variables);
    const { mergePath, cases } = plan.output;
    const denied = cases.get(mergePath.type)?.fields.find(({ field }) => field.denied)?.field;
    if (!denied) throw Refusal.of("BAD_USER_INPUT", "The subscription selects no field.");
    const failure = deniedField(`${mergePath.type.name}.${denied.name}`);
    throw new Refusal([{ ...failure, path: [denied.responseName] }]);
  }
}
