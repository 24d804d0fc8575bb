/**
 * Shadows progressive `@override`: asks the new subgraph too, and compares.
 *
 * A sampled query is answered as usual, while its responses are kept. After its answer has gone, it is
 * planned with the labels on and run again. A request that both plans have is answered from what was
 * kept, and the moved fields of the two answers are compared.
 */
import { didYouMean } from "../../../common/did-you-mean.js";
import type { Reply } from "../../../server/service.js";
import type { Graph } from "../../request/graph.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { SendUpstream } from "../../upstream/upstream-request.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import { fetchesOfMoved, type MovedFields, movedFields } from "./moved-fields.js";
import { Shadow } from "./shadow.js";
import { ShadowResults } from "./shadow-results.js";
import { ShadowRoom } from "./shadow-room.js";
import type { OverrideLabelsConfig } from "./shadows-config.js";

/** If its turn in the event loop comes later than this, the process has better things to do. */
const LONGEST_WAIT_MS = 1000;

export class Shadows implements Policy {
  readonly onlyWatchesFetches = true;
  readonly results: ShadowResults;
  private readonly room: ShadowRoom;
  private readonly movedBy = new WeakMap<Supergraph, MovedFields>();
  private readonly sampled = new WeakMap<Exchange, Shadow>();

  constructor(
    private readonly config: OverrideLabelsConfig,
    private readonly context: PolicyContext,
    private readonly graph: () => Graph,
  ) {
    this.results = new ShadowResults(config, context.logger);
    this.room = new ShadowRoom(context.memory);
  }

  /** An unknown label is no error: the config may come before the `@override`, or outlast it. */
  onSupergraph(supergraph: Supergraph): void {
    const known = [...supergraph.overrideLabels];
    const labels = Object.keys(this.config).filter((label) => this.percentOf(label) > 0);
    for (const label of labels.filter((each) => !known.includes(each))) {
      const message = `Nothing is shadowed for "${label}", as no @override has that label.`;
      this.context.logger.warn({ label }, message + didYouMean(label, known));
    }
    const moved = movedFields(supergraph, labels);
    this.movedBy.set(supergraph, moved);
    this.results.follow(moved.values());
  }

  wrapFetch(exchange: Exchange, next: SendUpstream): SendUpstream {
    const { plan, supergraph } = exchange;
    const graph = this.graph();
    if (plan?.operation.kind !== "query" || plan.deferred.length > 0) return next;
    const drawn = supergraph === graph.supergraph ? this.draw(exchange) : undefined;
    if (!drawn) return next;
    const asked = fetchesOfMoved(plan, drawn);
    if (asked.size === 0) return next;
    const place = this.room.enter();
    if (!place) {
      this.results.addShed();
      return next;
    }
    const moved = new Map([...drawn].filter(([, field]) => asked.has(field)));
    const shadow = new Shadow(exchange, graph, moved, next, place);
    this.sampled.set(exchange, shadow);
    return shadow.watch;
  }

  onReply(exchange: Exchange, reply: Reply): undefined {
    if (reply.kind === "single") this.sampled.get(exchange)?.keepAnswer(reply.body);
  }

  onEnd(exchange: Exchange, failure: unknown): void {
    const shadow = this.sampled.get(exchange);
    if (!shadow) return;
    this.sampled.delete(exchange);
    // The answer of a client that left has holes that are no subgraph's fault.
    if (failure || exchange.request.cancellation.cancelled) shadow.place.cancellation.cancel();
    else setImmediate((dueAt) => this.run(shadow, exchange, dueAt), performance.now());
  }

  close(): void {
    this.room.shrink();
  }

  /** The fields to shadow, if any. With one draw, n labels make n more plans and not 2 ** n. */
  private draw({ supergraph, labels, isEnded }: Exchange): MovedFields | undefined {
    const draw = Math.random() * 100;
    const isDrawn = (label: string): boolean => draw < this.percentOf(label) && !labels?.has(label);
    if (isEnded || !Object.keys(this.config).some(isDrawn)) return undefined;
    return new Map([...(this.movedBy.get(supergraph) ?? [])].filter(([, it]) => isDrawn(it.label)));
  }

  private percentOf(label: string): number {
    return this.config[label]?.shadow ?? 0;
  }

  private async run(shadow: Shadow, exchange: Exchange, dueAt: number): Promise<void> {
    const { cancellation } = shadow.place;
    if (performance.now() - dueAt > LONGEST_WAIT_MS) cancellation.cancel();
    try {
      for (const finding of await shadow.run()) this.results.add(finding, exchange);
    } catch (err) {
      const requestId = exchange.request.id;
      if (cancellation.cancelled) this.results.addShed();
      else this.context.logger.warn({ err, requestId }, "A query failed with its labels on.");
    } finally {
      cancellation.cancel();
    }
  }
}
