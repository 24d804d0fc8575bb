import { GraphQLError } from "graphql";
import { expect, onTestFinished } from "vitest";
import { invalidate } from "../../subgraph-kit/index.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { folderWith } from "../support/folder.js";
import { startGateway, supergraphOf } from "../support/graph.js";
import { startSubgraph } from "../support/subgraph.js";
import { eventually } from "./shop.js";

const SDL = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.12", import: ["@key", "@cacheTag"])
  type Query {
    all: [Counter!]!
    total: Int
    report(id: ID!): Int @cacheTag(format: "counter-{$args.id}")
    motto: String @cacheTag(format: "motto")
  }
  type Mutation { add(id: ID!, names: String): Int }
  type Counter @key(fields: "id") @cacheTag(format: "counter-{$key.id}") { id: ID! value: Int }`;

const FRONT = {
  sdl: `type Query { counter(id: ID!): Counter }
    type Counter @key(fields: "id", resolvable: false) { id: ID! }`,
  resolvers: { Query: { counter: (_: unknown, key: object) => key } },
};

export const read = (id: number) => `{ counter(id: ${id}) { value } }`;
export const having = (value: number) => ({ data: { counter: { value } } });
/** Adds one to the first counter. It names that counter, unless given other names. */
export const add = (names?: unknown) =>
  `mutation { add(id: 1, names: ${JSON.stringify(JSON.stringify(names) ?? null)}) }`;

const modules: object[] = [];
Object.assign(globalThis, { counterModules: modules });

/** A kit subgraph of two counters, on a port or in each gateway, and another that refers to them. */
export async function counters({ isLocal = false } = {}) {
  const values: Record<string, number> = { 1: 0, 2: 0 };
  const state = { reads: [] as string[], refuses: false, delay: undefined as unknown };
  /** Reads at once, and answers after the delay. */
  const noted = async <Value>(name: string, value: Value) => {
    state.reads.push(name);
    await state.delay;
    return value;
  };
  const resolvers = {
    Query: {
      all: () =>
        noted(
          "all",
          Object.entries(values).map(([id, value]) => ({ id, value })),
        ),
      total: () => noted("total", values[1]! + values[2]!),
      report: (_: unknown, { id }: any) => noted(`report ${id}`, values[id]),
      motto: () => noted("motto", "Count"),
    },
    Mutation: {
      add(_: unknown, { id, names }: any, context: unknown) {
        invalidate(context, names ? JSON.parse(names) : { type: "Counter", key: { id } });
        return ++values[id]!;
      },
    },
    Entity: { findCounterById: ({ id }: any) => noted(id, { id, value: values[id] }) },
  };
  const operation = async ({ kind }: any, next: () => unknown) => {
    const result = await next();
    if (kind === "mutation" && state.refuses) throw new GraphQLError("Too late");
    return result;
  };
  const index = modules.push({ resolvers, hooks: { operation } }) - 1;
  const folder = folderWith({
    "subgraph.yaml": "resolvers: code.mjs\nserver: { port: 0, log: { level: silent } }",
    "schema.graphql": SDL,
    "code.mjs": `export const { resolvers, hooks } = counterModules[${index}];`,
  });
  const server = isLocal ? undefined : await serveFolder(folder);
  onTestFinished(() => server?.close());
  const front = await startSubgraph(FRONT);
  const supergraph = supergraphOf({ counters: { sdl: SDL, url: server?.url ?? "" }, front });
  const config = {
    entity_cache: { subgraphs: { counters: { ttl: "1h", root_fields: true } } },
    share_in_flight: true,
    ...(isLocal && { subgraphs: { counters: { local: folder } } }),
  };
  return {
    state,
    supergraph,
    config,
    gateway: (more: object = {}) => startGateway(supergraph, { ...config, ...more }),
    /** Starts a query, and resolves once it has read. Its answer waits for `finish()`. */
    async slowly(ask: () => Promise<unknown>) {
      let release = () => {};
      state.delay = new Promise<void>((resolve) => (release = resolve));
      const before = state.reads.length;
      const answer = ask();
      await eventually(() => expect(state.reads.length).toBe(before + 1));
      state.delay = undefined;
      return {
        finish() {
          release();
          return answer;
        },
      };
    },
  };
}
