import { setImmediate } from "node:timers/promises";
import { composeServices } from "@theguild/federation-composition";
import { parse } from "graphql";
import { stringifyJson } from "../../common/json.js";
import { messageOf } from "../../common/message-of.js";
import { composeSubgraphs, type Subgraph } from "../../composition/compose-subgraphs.js";
import { PASS_THROUGH_BYTES } from "../../gateway/executor/fetching/scan-response.js";
import type { Features } from "./features.js";
import {
  type CallSubgraph,
  decodeStrictly,
  type Gateway,
  type StartGateway,
  SUBGRAPH_ORIGIN,
} from "./gateways/gateway.js";
import type { Graph } from "./graph/model.js";
import { splitGraph } from "./graph/split-graph.js";
import type { Request } from "./operation/draw-operation.js";
import { type Difference, judge } from "./oracle/judge.js";
import { readAnswer } from "./oracle/read-answer.js";
import { type Expected, Reference } from "./oracle/reference.js";
import { type Session, StrictSubgraph } from "./oracle/strict-subgraph.js";
import { World } from "./oracle/world.js";
import { writeOddly } from "./oracle/write-oddly.js";
import { Random } from "./random.js";
import type { Usage } from "./usage.js";

export interface Outcome {
  request: Request;
  defer: boolean;
  expected: Expected;
  payloads: string[];
  /** Each subgraph request with its answer. */
  traffic: string[];
  usage: Usage;
  difference?: Difference;
}

/** One graph: composed, with its subgraphs, its reference and a gateway. */
export class Trial {
  readonly reference: Reference;
  readonly subgraphs: StrictSubgraph[];
  readonly supergraph: string;
  readonly composer: "Apollo" | "The Guild" | "Apollo, as The Guild's refused" = "Apollo";
  private started?: Promise<Gateway>;

  /** Throws an `InputError` if the graph does not compose. */
  constructor(
    readonly graph: Graph,
    readonly features: Features,
    readonly start: StartGateway,
  ) {
    this.reference = new Reference(graph);
    this.subgraphs = splitGraph(graph)
      .filter((part) => part.types.size > 0)
      .map((part) => new StrictSubgraph(graph, part));
    const services = this.subgraphs.map(({ name, sdl }) => ({
      name,
      sdl,
      url: `${SUBGRAPH_ORIGIN}/${name}`,
    }));
    // Apollo's composer always runs, since it decides which graphs a gateway must be able to serve.
    this.supergraph = composeSubgraphs(services);
    const usesContext = services.some(({ sdl }) => sdl.includes("@context"));
    if (features.has("guildComposer") && graph.seed % 2 === 0 && !usesContext) {
      const supergraphSdl = composeWithGuild(services);
      this.supergraph = supergraphSdl ?? this.supergraph;
      this.composer = supergraphSdl ? "The Guild" : "Apollo, as The Guild's refused";
    }
  }

  gateway(): Promise<Gateway> {
    this.started ??= this.start(this.supergraph, this.subgraphs);
    return this.started;
  }

  async run(request: Request): Promise<Outcome> {
    const usage: Usage = new Set();
    const expected = this.reference.answer(request, usage);
    // A null does not propagate out of a deferred fragment, so there the plain answer is no guide.
    const propagates = expected.failures.some(({ path, landing }) => landing.length < path.length);
    const defer = request.query.includes("@defer") && !propagates;
    const outcome: Outcome = { request, defer, expected, payloads: [], traffic: [], usage };
    const world = new World(this.graph, this.reference.schema);
    const session: Session = { world, labels: undefined, violations: [], usage };
    try {
      const gateway = await this.gateway();
      if (gateway.takesLabels) session.labels = request.labels;
      const call = this.caller(session, outcome);
      outcome.payloads = await withDeadline(
        gateway.ask(request, defer, { call, session, traffic: outcome.traffic }),
      );
    } catch (error) {
      return {
        ...outcome,
        difference: { kind: "refused", detail: (error as Error).stack ?? String(error) },
      };
    }
    return { ...outcome, difference: differenceOf(outcome, session) };
  }

  async close(): Promise<void> {
    // A gateway that did not start has been reported by `run`.
    await this.started?.then(
      (gateway) => gateway.close(),
      () => {},
    );
  }

  private caller(session: Session, { request, traffic }: Outcome): CallSubgraph {
    const random = new Random(`${this.graph.seed} ${request.query}`);
    const isOdd = this.features.has("oddFormatting") && random.chance(0.25);
    // Only in a large response does the gateway look for values to pass through.
    const shortest = request.query.length % 2 === 0 ? PASS_THROUGH_BYTES : 0;
    return async (name, bytes) => {
      // Uneven delays vary the order in which fetches end, and expose mutations sent together.
      for (let turns = random.below(4); turns > 0; turns--) await setImmediate();
      const body = decodeStrictly(bytes);
      const result = this.subgraphs
        .find((subgraph) => subgraph.name === name)!
        .answer(body, session);
      const text = isOdd ? writeOddly(result, random) : stringifyJson(result);
      traffic.push(`${name} <- ${body}\n${name} -> ${text}`);
      return Buffer.from(text.padEnd(shortest));
    };
  }
}

/** Undefined if it refuses the graph, which it does by errors and at times by throwing. */
function composeWithGuild(subgraphs: Subgraph[]): string | undefined {
  try {
    return composeServices(
      subgraphs.map((subgraph) => ({ ...subgraph, typeDefs: parse(subgraph.sdl) })),
    ).supergraphSdl;
  } catch {
    return undefined;
  }
}

function differenceOf(
  { expected, payloads }: Outcome,
  { violations, world }: Session,
): Difference | undefined {
  if (violations[0]) return { kind: "subgraph request", detail: violations[0] };
  const [wanted, ran] = [expected.mutations, world.mutations].map((calls) => calls.join(", "));
  if (wanted !== ran)
    return { kind: "mutations", detail: `[${wanted}] should run, but [${ran}] did.` };
  try {
    return judge(expected, readAnswer(payloads));
  } catch (error) {
    return { kind: "malformed", detail: messageOf(error) };
  }
}

/** Turns a gateway that never answers into a finding. */
function withDeadline<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("The gateway did not answer.")), 20_000);
    answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
