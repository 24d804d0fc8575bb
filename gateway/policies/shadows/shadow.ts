import { parseJson } from "../../../common/json.js";
import type { Difference } from "../../../common/result-differences.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import { SubgraphFailure, type SubgraphResponse } from "../../executor/send-fetch.js";
import type { Plan } from "../../planner/plan.js";
import { Fetcher } from "../../request/fetcher.js";
import type { Graph } from "../../request/graph.js";
import type { SendUpstream, UpstreamRequest } from "../../upstream/upstream-request.js";
import { fingerprint } from "../fingerprint.js";
import type { Exchange } from "../policy.js";
import { compareMoved } from "./compare-moved.js";
import { fetchesOfMoved, type MovedField, type MovedFields } from "./moved-fields.js";
import type { ShadowPlace } from "./shadow-room.js";

/** What one query showed of one field. */
export interface Finding {
  readonly field: MovedField;
  readonly difference: Difference | undefined;
  /** How long the slowest request that brought the field took. */
  readonly oldMs: number;
  readonly newMs: number;
}

/** These say that the gateway has no room, and nothing about the new subgraph's answer. */
const NO_ROOM = new Set(["SUBGRAPH_OVERLOADED", "SUBGRAPH_CIRCUIT_OPEN", "MEMORY_EXHAUSTED"]);

/** One query's second run, with labels on that were off for its client. */
export class Shadow {
  /** The client's own responses, so that a request which both plans have is not sent twice. */
  private readonly responses = new Map<string, SubgraphResponse>();
  /** By a fetch's id, in milliseconds. */
  private readonly oldTimes: number[] = [];
  private readonly newTimes: number[] = [];
  private answer: Buffer | undefined;

  /** @param next The way to the subgraphs, through the plugins and the caches. */
  constructor(
    private readonly exchange: Exchange,
    private readonly graph: Graph,
    private readonly moved: MovedFields,
    private readonly next: SendUpstream,
    readonly place: ShadowPlace,
  ) {}

  /** Sends one of the client's own fetches. */
  readonly watch: SendUpstream = async (request) => {
    const response = await timed(this.next, request, this.oldTimes);
    const body = this.copyOf(response.body);
    if (body) this.responses.set(keyOf(request), { status: response.status, headers: {}, body });
    return response;
  };

  keepAnswer(body: Uint8Array | string): void {
    this.answer = this.copyOf(body);
  }

  /** Rejects if it is shed on the way. */
  async run(): Promise<Finding[]> {
    const { exchange, graph, moved, place, answer } = this;
    const { variables, denied } = exchange;
    const oldPlan = exchange.plan as Plan;
    const labels = new Set([
      ...(exchange.labels ?? []),
      ...[...moved.values()].map((it) => it.label),
    ]);
    const newPlan = graph.engine.plan(oldPlan.operation, { variables, denied, labels }, place);
    const fetcher = new Fetcher(exchange, graph.clients, place.cancellation, []);
    const result = await graph.engine.execute(newPlan, {
      variables,
      memory: place,
      send: (request) => this.send({ ...fetcher.prepare(request), isShadow: true }),
    });
    try {
      const responses = [this.parse(answer as Buffer), this.parse(result.body)] as const;
      const [oldFetches, newFetches] = [oldPlan, newPlan].map((plan) =>
        fetchesOfMoved(plan, moved),
      );
      return [...compareMoved(oldPlan.output, moved, responses)].map(([field, difference]) => ({
        field,
        difference,
        oldMs: slowest(oldFetches?.get(field), this.oldTimes),
        newMs: slowest(newFetches?.get(field), this.newTimes),
      }));
    } finally {
      result.release();
    }
  }

  private async send(request: UpstreamRequest): Promise<SubgraphResponse> {
    const client = this.graph.clients.get(request.subgraph);
    try {
      const response =
        this.responses.get(keyOf(request)) ?? (await timed(this.next, request, this.newTimes));
      return client.masked(response, request.client.id);
    } catch (failure) {
      if (failure instanceof SubgraphFailure && NO_ROOM.has(failure.code))
        this.place.cancellation.cancel();
      throw failure;
    }
  }

  /** The original is the execution's memory. Having no room for a copy must not fail the client. */
  private copyOf(body: Uint8Array | string): Buffer | undefined {
    try {
      this.place.take(body.length);
      return Buffer.from(body);
    } catch {
      return undefined;
    }
  }

  private parse(json: Buffer): unknown {
    this.place.take(parsedSize(json));
    return parseJson(json.toString());
  }
}

function keyOf({ subgraph, body }: UpstreamRequest): string {
  return `${subgraph} ${fingerprint(body)}`;
}

async function timed(
  send: SendUpstream,
  request: UpstreamRequest,
  times: number[],
): Promise<SubgraphResponse> {
  const startedAt = performance.now();
  try {
    return await send(request);
  } finally {
    times[request.fetchId] = performance.now() - startedAt;
  }
}

function slowest(fetchIds: Iterable<number> = [], times: readonly number[]): number {
  return [...fetchIds].reduce((most, id) => Math.max(most, times[id] ?? 0), 0);
}
