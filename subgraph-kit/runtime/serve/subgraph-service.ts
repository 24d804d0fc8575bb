import type { ExecutionResult, GraphQLSchema } from "graphql";
import type { Logger } from "../../../common/logger.js";
import { checkOperationKind } from "../../../server/check-operation-kind.js";
import { CostLimit } from "../../../server/cost/cost-limit.js";
import { coerceVariables } from "../../../server/document/coerce-variables.js";
import { OperationReader } from "../../../server/document/operation-reader.js";
import { dropInput } from "../../../server/drop-input.js";
import type { Reserve } from "../../../server/memory/memory-budget.js";
import type { ClientRequest, Reply, Service } from "../../../server/service.js";
import { readFederationLink } from "../../schema/federation-link.js";
import type { Plugin } from "../../schema/plugin.js";
import { CacheControl } from "../cache-control/cache-control.js";
import type { Changes } from "../changes/changes.js";
import { changesAskedFor, noteUnlisted, withChanges } from "../changes/report-changes.js";
import type { Execution } from "../execution/execution.js";
import { Executor } from "../execution/executor.js";
import type { Tracer } from "../execution/tracer.js";
import type { Observation } from "../telemetry/observation.js";
import type { BaseContext, Hooks, OperationCall, OperationResult } from "../types.js";
import { countedAnswer, countedEvent } from "./count-response.js";
import { ErrorMask } from "./error-mask.js";
import { MappedStream } from "./mapped-stream.js";
import { type AnyContextFactory, requestContext } from "./request-context.js";
import type { ServerConfig } from "./server-config.js";
import { stringifyResponse } from "./stringify-response.js";

export interface ServiceOptions {
  readonly schema: GraphQLSchema;
  readonly config: ServerConfig;
  readonly logger: Logger;
  readonly context: AnyContextFactory | undefined;
  readonly hooks: Hooks<unknown>;
  readonly plugins: readonly Plugin[] | undefined;
}

interface Exchange {
  readonly request: ClientRequest;
  readonly base: BaseContext;
  readonly mask: ErrorMask;
  readonly changes: Changes | undefined;
  readonly observation: Observation | undefined;
  readonly execution: Execution & { readonly context: object };
}

/** Takes a request from its text to its reply: checks, context, hooks, execution and masking. */
export class SubgraphService implements Service {
  readonly caches: readonly Reserve[];
  private readonly reader: OperationReader;
  private readonly executor: Executor;
  private readonly costLimit: CostLimit | undefined;
  private readonly cacheControl: CacheControl | undefined;
  private tracer: Promise<Tracer> | undefined;

  constructor(private readonly options: ServiceOptions) {
    const { schema, config } = options;
    const { limits, introspection, cost } = config;
    this.reader = new OperationReader(schema, { limits, introspection });
    this.cacheControl = CacheControl.of(schema);
    this.executor = new Executor(this.cacheControl?.schema ?? schema);
    this.caches = [...this.reader.reserves, this.executor.reserve];
    const { nameOf } = readFederationLink([schema.astNode ?? [], schema.extensionASTNodes].flat());
    const names = { cost: nameOf("cost"), listSize: nameOf("listSize") };
    this.costLimit = cost && new CostLimit(schema, cost, { names, limits });
  }

  async handle(request: ClientRequest, observation?: Observation): Promise<Reply> {
    const { schema, config, logger } = this.options;
    const operation = this.reader.read(request.query, request.operationName, request.memory);
    if (observation) observation.operation = operation;
    checkOperationKind(request, operation.kind);
    const variables = coerceVariables(schema, operation, request.variables, config.limits, {
      memory: request.inputMemory,
    });
    // A query ends soon, and its input is mostly representations, which stay in use.
    if (operation.kind === "subscription") dropInput(request, variables);
    this.costLimit?.check(operation, variables);

    const base = { requestId: request.id, logger: logger.child({ requestId: request.id }) };
    const mask = new ErrorMask(base, config);
    const changes = operation.kind === "mutation" ? changesAskedFor(request, base) : undefined;
    try {
      const context = await requestContext(
        request,
        base,
        this.options.context,
        this.options.plugins,
      );
      observation?.admit(operation, context);
      const execution = { operation, variables, context };
      const exchange = { request, base, mask, changes, observation, execution };
      return await (operation.kind === "subscription"
        ? this.stream(exchange)
        : this.answer(exchange));
    } catch (thrown) {
      if (changes) noteUnlisted(request, changes);
      throw mask.refusal(thrown);
    }
  }

  private async answer({
    request,
    mask,
    changes,
    observation,
    execution,
  }: Exchange): Promise<Reply> {
    const isAsked = request.headers["apollo-federation-include-trace"] === "ftv1";
    const tracer =
      isAsked && this.options.config.federated_tracing ? await this.loadTracer() : undefined;
    const trace = tracer?.start(execution.context);
    const policy = this.cacheControl?.start(execution.context);
    const result = await this.inOperationHook(execution, async () => {
      request.cancellation.throwIfAborted();
      return this.respond(execution, tracer);
    });
    if (isStream(result)) throw new TypeError("The operation hook returned a stream for a query.");
    observation?.countErrors(result);
    const response = mask.format(changes ? withChanges(result, changes) : result);
    policy?.addHeader(
      request.responseHeaders,
      execution.operation.kind === "query" && !response.errors,
    );
    const text = stringifyResponse(trace?.addTo(response) ?? response);
    return { kind: "single", body: countedAnswer(text, request.memory) };
  }

  private async stream({ request, base, mask, observation, execution }: Exchange): Promise<Reply> {
    const onCloseFailure = (err: unknown): void =>
      base.logger.warn({ err }, "A subscription's source did not close cleanly.");
    let responses: MappedStream<unknown, ExecutionResult> | undefined;
    // A hook may drop the stream, or wrap it in a generator that would close it only later.
    const onEnd = (): void => void responses?.return();

    const result = await this.inOperationHook(execution, async () => {
      const events = await this.executor.subscribe(execution);
      if (!isStream(events)) return events;
      const map = (root: unknown): Promise<ExecutionResult> => this.respond({ ...execution, root });
      responses = new MappedStream(events, { map, onCloseFailure });
      return responses;
    }).catch((thrown) => {
      onEnd();
      throw thrown;
    });

    const map = (response: ExecutionResult): string => {
      observation?.countErrors(response);
      return countedEvent(stringifyResponse(mask.format(response)), request.memory);
    };
    if (!isStream(result)) {
      onEnd();
      return { kind: "single", body: map(result) };
    }
    const mapFailure = (thrown: unknown): unknown => mask.refusal(thrown);
    const payloads = new MappedStream(result, { map, mapFailure, onCloseFailure, onEnd });
    return { kind: "subscription", payloads };
  }

  private async inOperationHook(
    execution: Execution,
    next: () => Promise<OperationResult>,
  ): Promise<OperationResult> {
    const { operation } = this.options.hooks;
    return operation ? operation(callOf(execution), next) : next();
  }

  private async respond(execution: Execution, tracer?: Tracer): Promise<ExecutionResult> {
    const { response } = this.options.hooks;
    const executor = tracer ?? this.executor;
    if (!response) return executor.execute(execution);
    return response(callOf(execution), async () => executor.execute(execution));
  }

  private loadTracer(): Promise<Tracer> {
    this.tracer ??= import("../execution/tracer.js").then(
      (module) => new module.Tracer(this.cacheControl?.schema ?? this.options.schema),
    );
    return this.tracer;
  }
}

function callOf({ operation, variables, context }: Execution): OperationCall<unknown> {
  const { kind, name, definition } = operation;
  return { kind, name, definition, variables, context };
}

function isStream<Item>(
  value: AsyncIterable<Item> | ExecutionResult,
): value is AsyncIterable<Item> {
  if (typeof value === "object" && value !== null) return Symbol.asyncIterator in value;
  throw new TypeError(
    "An operation or response hook must return a result, such as that of next().",
  );
}
