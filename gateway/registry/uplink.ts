import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { isPlainHttpUrl } from "../../common/config/http-url.js";
import { InputError } from "../../common/problem.js";
import { bodyOf, reasonOf } from "../lifecycle/reload/fetch-with-secrets.js";
import type { ApolloGraph } from "./apollo-graph.js";
import { Endpoints, FinalFailure } from "./endpoints.js";

const DEFAULT_ENDPOINTS = [
  "https://uplink.api.apollographql.com/",
  "https://aws.uplink.api.apollographql.com/",
];
/** Apollo's router reads the first, and `@apollo/gateway` the second. */
const ENDPOINT_VARIABLES = ["APOLLO_UPLINK_ENDPOINTS", "APOLLO_SCHEMA_CONFIG_DELIVERY_ENDPOINT"];
const DEFAULT_DELAY_SECONDS = 10;
/** A start tries all endpoints again after each of these. Later, the next poll does that. */
const START_PAUSES_MS = [200, 800];
const FINAL_CODES = new Set(["AUTHENTICATION_FAILED", "ACCESS_DENIED"]);
const LARGEST_MB = 128;

const answerSchema = z.looseObject({
  __typename: z.string(),
  id: z.string().optional(),
  minDelaySeconds: z.number().nullish(),
  code: z.string().optional(),
  message: z.string().optional(),
});
const responseSchema = z.object({
  data: z.record(z.string(), answerSchema).nullish(),
  errors: z.array(z.object({ message: z.string() })).optional(),
});
type Answer = z.output<typeof answerSchema>;

/** One of the things that Uplink serves. */
export interface UplinkQuery<Value> {
  readonly name: string;
  readonly field: string;
  /** A fragment on the type of a new result, with its `id` and `minDelaySeconds`. */
  readonly fragment: string;
  /** If this rejects, the same result is asked for again at the next poll. */
  valueOf(result: Answer): Value | Promise<Value>;
}

/** Polls Apollo's Uplink for one thing, no more often than Uplink allows. */
export class Uplink<Value> {
  private readonly endpoints = new Endpoints(endpointsFromEnvironment());
  private last: { id: string | undefined; value: Value } | undefined;
  private delaySeconds = DEFAULT_DELAY_SECONDS;
  private dueAt = 0;
  private readonly pauses = [...START_PAUSES_MS];

  constructor(
    private readonly graph: ApolloGraph,
    private readonly query: UplinkQuery<Value>,
  ) {}

  get isDue(): boolean {
    return performance.now() >= this.dueAt;
  }

  /** The newest value, which is the same object while nothing has changed. */
  async read(): Promise<Value> {
    this.dueAt = Number.POSITIVE_INFINITY;
    try {
      const answer = await this.askAll();
      if (answer.__typename === "Unchanged" && this.last) return this.last.value;
      this.last = { id: answer.id, value: await this.query.valueOf(answer) };
      return this.last.value;
    } catch (error) {
      throw new Error(reasonOf(error).replaceAll(this.graph.key, "[key]").replace(/\.$/, ""));
    } finally {
      this.pauses.length = 0;
      this.dueAt = performance.now() + 1000 * this.delaySeconds;
    }
  }

  private async askAll(): Promise<Answer> {
    try {
      return await this.endpoints.ask((url, timeout) => this.ask(url, timeout));
    } catch (failure) {
      const pause = this.pauses.shift();
      const isHopeless = failure instanceof FinalFailure || failure instanceof DOMException;
      if (pause === undefined || isHopeless) throw failure;
      await sleep(pause);
      return this.askAll();
    }
  }

  private async ask(url: string, timeout: number): Promise<Answer> {
    const { name, field, fragment } = this.query;
    const query = `query ${name}($apiKey: String!, $ref: String!, $ifAfterId: ID) {
      ${field}(ref: $ref, apiKey: $apiKey, ifAfterId: $ifAfterId) {
        __typename
        ${fragment}
        ... on Unchanged { id minDelaySeconds }
        ... on FetchError { code message minDelaySeconds }
      }
    }`;
    const variables = {
      ref: this.graph.ref,
      apiKey: this.graph.key,
      ifAfterId: this.last?.id ?? null,
    };
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", "apollographql-client-name": "sennit" },
      body: JSON.stringify({ query, variables }),
      // The body holds the key.
      redirect: "error",
      signal: AbortSignal.timeout(timeout),
    });
    const body = await bodyOf(response, LARGEST_MB);
    if (!response.ok && response.status !== 400) throw new Error(`HTTP status ${response.status}`);
    const answer = answerIn(body, field);
    this.delaySeconds = answer.minDelaySeconds ?? this.delaySeconds;
    if (answer.__typename !== "FetchError") return answer;
    const Failure = FINAL_CODES.has(answer.code ?? "") ? FinalFailure : Error;
    throw new Failure(`${answer.code}: ${answer.message}`);
  }
}

function answerIn(body: Buffer, field: string): Answer {
  let response: z.output<typeof responseSchema> = {};
  try {
    response = responseSchema.parse(JSON.parse(body.toString()));
  } catch {
    // Such as a proxy's page, which is reported below.
  }
  const answer = response.data?.[field];
  if (answer) return answer;
  throw new Error(response.errors?.[0]?.message ?? "the answer is not Uplink's");
}

function endpointsFromEnvironment(): string[] {
  const name = ENDPOINT_VARIABLES.find((variable) => process.env[variable]?.trim());
  if (name === undefined) return DEFAULT_ENDPOINTS;
  const urls = (process.env[name] ?? "").split(/[\s,]+/).filter(Boolean);
  if (urls.length > 0 && urls.every(isPlainHttpUrl)) return urls;
  const message = `${name} must be HTTP URLs with no user or password, separated by commas.`;
  throw new InputError({ message });
}
