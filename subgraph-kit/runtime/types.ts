import type { IncomingHttpHeaders } from "node:http";
import type DataLoader from "dataloader";
import type { ExecutionResult, GraphQLResolveInfo, OperationDefinitionNode } from "graphql";
import type { Logger } from "../../common/logger.js";

export type MaybePromise<Value> = Value | PromiseLike<Value>;

/** One item for each key or parent, in order. An `Error` fails that position alone. */
export type BatchResult<Item> = MaybePromise<readonly (Item | Error)[]>;

/** `(parent, args, context, info)`, as in graphql-js. */
export type Resolver<Parent, Args, Context, Result, Info = GraphQLResolveInfo> = (
  parent: Parent,
  args: Args,
  context: Context,
  info: Info,
) => MaybePromise<Result>;

/** Gets all parents at one level of the operation that have equal arguments. */
export type BatchResolver<Parent, Args, Context, Result, Info = GraphQLResolveInfo> = (
  parents: readonly Parent[],
  args: Args,
  context: Context,
  info: Info,
) => BatchResult<Result>;

/** Without `resolve`, each event is an object with the field's name as a property. */
export type SubscriptionResolver<
  Name extends string,
  Args,
  Context,
  Result,
  Info = GraphQLResolveInfo,
> =
  | {
      subscribe: Resolver<unknown, Args, Context, AsyncIterable<Record<Name, Result>>, Info>;
      resolve?: undefined;
    }
  | {
      subscribe: Resolver<unknown, Args, Context, AsyncIterable<unknown>, Info>;
      resolve: Resolver<never, Args, Context, Result, Info>;
    };

export type Finder<Key, Context, Entity, Info = GraphQLResolveInfo> = (
  key: Key,
  context: Context,
  info: Info,
) => MaybePromise<Entity | null | undefined>;

/**
 * Gives the entities that have these keys, in any order, as `WHERE id IN (…)` does. If they do not
 * hold their key's fields, it gives one item for each key, in order: an entity, null or an `Error`.
 */
export type MultiFinder<Key, Context, Entity, Info = GraphQLResolveInfo> = (
  keys: readonly Key[],
  context: Context,
  info: Info,
) => BatchResult<Entity | null | undefined>;

/** Gets a shallow copy of the entity: change it, or return another. */
export type PopulateRequires<Entity, Requires, Context> = (
  entity: Entity,
  requires: Requires,
  context: Context,
) => MaybePromise<Entity> | MaybePromise<void>;

/** `info.loaders`, given the type of the `loaders` option. */
export type LoadersOf<Loaders> = {
  readonly [Name in keyof Loaders]: Loaders[Name] extends { readonly load: infer Load }
    ? LoaderOf<Load, Loaders[Name] extends { readonly key: unknown } ? null : never>
    : LoaderOf<Loaders[Name], never>;
};

type LoaderOf<Load, Missing> = Load extends (
  keys: readonly (infer Key)[],
  context: never,
) => infer Result
  ? Awaited<Result> extends readonly (infer Item)[]
    ? DataLoader<Key, Exclude<Item, Error> | Missing>
    : never
  : never;

/** What resolvers and finders get as `info`. */
export interface ResolveInfo<Functions = unknown> extends GraphQLResolveInfo {
  readonly loaders: LoadersOf<Functions>;
}

/** `info` in a `@requires` field. In a batch field, `Requires` is an array, one for each parent. */
export interface RequiresInfo<Requires, Functions = unknown> extends ResolveInfo<Functions> {
  readonly requires: Requires;
}

/** One run of a field's resolver. */
export interface FieldCall<Context> {
  readonly parent: unknown;
  readonly args: Readonly<Record<string, unknown>>;
  readonly context: Context;
  readonly info: GraphQLResolveInfo;
}

/** `args` are the directive's own, and `fieldArgs` those of the field that is being resolved. */
export interface DirectiveCall<Args, Context> extends Omit<FieldCall<Context>, "args"> {
  readonly args: Args;
  readonly fieldArgs: Readonly<Record<string, unknown>>;
}

/** `next` gives the field's result or the input's value. What the handler returns replaces it. */
export type DirectiveHandler<Args, Context> = (
  call: DirectiveCall<Args, Context>,
  next: () => Promise<unknown>,
) => unknown;

export interface OperationCall<Context> {
  readonly kind: "query" | "mutation" | "subscription";
  readonly name: string | undefined;
  readonly definition: OperationDefinitionNode;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly context: Context;
}

/** The stream is a subscription's. */
export type OperationResult = ExecutionResult | AsyncIterable<ExecutionResult>;

type Around<Call, Result> = (call: Call, next: () => Promise<Result>) => MaybePromise<Result>;

export interface Hooks<Context> {
  /** Around a whole operation. Only `serveSubgraph` runs it. */
  readonly operation?: Around<OperationCall<Context>, OperationResult>;
  /** Around each response, so once for each event of a subscription. Only `serveSubgraph` runs it. */
  readonly response?: Around<OperationCall<Context>, ExecutionResult>;
  /** Around each field of Query, Mutation and Subscription, `_entities` included. */
  readonly rootField?: Around<FieldCall<Context>, unknown>;
  /** Around every field. */
  readonly field?: Around<FieldCall<Context>, unknown>;
}

/** What `serveSubgraph` puts in every context. */
export interface BaseContext {
  readonly requestId: string;
  /** Its lines carry the request id. */
  readonly logger: Logger;
}

export interface SubgraphRequest extends BaseContext {
  readonly headers: IncomingHttpHeaders;
  /** The payload of a WebSocket's `connection_init`. */
  readonly connectionParams: Readonly<Record<string, unknown>> | undefined;
  /** Aborts when the client leaves. */
  readonly signal: AbortSignal;
  /** Adds a header to the HTTP response. */
  addResponseHeader(name: string, value: string): void;
}

/** Makes your part of each request's context. Throw a `GraphQLError` to refuse the request. */
export type ContextFactory<Context> = (
  request: SubgraphRequest,
) => MaybePromise<Omit<Context, keyof BaseContext>>;
