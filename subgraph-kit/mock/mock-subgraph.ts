import {
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLSchema,
  isObjectType,
  type Source,
} from "graphql";
import type { Place } from "../../common/problem.js";
import { loadSubgraph } from "../schema/load-subgraph.js";
import type { Fields } from "./mock-keys.js";
import { IDENTITY, type MockObject, MockValues } from "./mock-values.js";
import { checkMocks, type Mocks } from "./mocks.js";

type Resolver = GraphQLFieldResolver<MockObject | undefined, unknown>;

/**
 * An executable subgraph that makes its answers up from its schema, where `mocks` gives none.
 * @param place Where the mocks were written.
 */
export function mockSubgraph(sdl: Source, mocks: Mocks, place?: Place): GraphQLSchema {
  const subgraph = loadSubgraph({ typeDefs: sdl });
  const { schema, publishedSdl } = subgraph;
  checkMocks(mocks, schema, place);
  const values = new MockValues(subgraph, mocks);

  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith("__")) continue;
    const own = new Map(
      Object.entries(Object.hasOwn(mocks, type.name) ? (mocks[type.name] ?? {}) : {}),
    );
    if (type === schema.getQueryType()) {
      own.set("_service", { sdl: publishedSdl });
      own.set("_entities", (_root: unknown, { representations }: Fields) => representations);
    }
    for (const field of Object.values(type.getFields())) {
      const mock = own.get(field.name);
      const given: Resolver = (parent, args, context) => {
        if (parent && Object.hasOwn(parent, field.name)) return parent[field.name];
        return typeof mock === "function" ? mock(parent, args, context) : mock;
      };
      if (type === schema.getSubscriptionType()) {
        field.subscribe = async (...call) => eventsOf(await given(...call));
        field.resolve = completing((event) => event?.value, values, type, field);
      } else field.resolve = completing(given, values, type, field);
    }
  }
  return schema;
}

function completing(
  given: Resolver,
  values: MockValues,
  type: GraphQLObjectType,
  field: GraphQLField<unknown, unknown>,
): Resolver {
  return async (parent, args, context, info) => {
    const place = { type: type.name, field: field.name, identity: parent?.[IDENTITY] ?? "" };
    return values.complete(field.type, await given(parent, args, context, info), place, args);
  };
}

/** A mock may give a stream of values. Anything else is the one event of a subscription. */
function eventsOf(given: unknown): AsyncIterableIterator<{ value: unknown }> {
  const source: AsyncIterator<unknown> | Iterator<unknown> =
    Object(given)[Symbol.asyncIterator]?.() ?? [given].values();
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      const next = await source.next();
      return next.done ? next : { value: { value: next.value } };
    },
    async return() {
      await source.return?.();
      return { done: true, value: undefined };
    },
  };
}
