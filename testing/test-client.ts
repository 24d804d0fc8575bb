import type { GraphQLFormattedError } from "graphql";

export interface TestRequest {
  readonly variables?: Readonly<Record<string, unknown>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly operationName?: string;
}

/** A GraphQL response, as a client would parse it. */
// biome-ignore lint/suspicious/noExplicitAny: a test reads whatever its operation asked for
export interface TestResult<Data = any> {
  readonly data?: Data;
  readonly errors?: readonly GraphQLFormattedError[];
  readonly extensions?: Readonly<Record<string, unknown>>;
}

/** What a subgraph and a graph in a test have in common. Each result also has `Extra`. */
export interface TestClient<Extra = unknown> {
  /** Runs a query or a mutation. Errors are in the result, so it does not reject for one. */
  query(operation: string, request?: TestRequest): Promise<TestResult & Extra>;
  /** Resolves once the subscription is listening. Errors that end it are its last result. */
  subscribe(operation: string, request?: TestRequest): Promise<AsyncIterableIterator<TestResult>>;
  /** Ends subscriptions, stops lifecycles and closes databases. */
  close(): Promise<void>;
}
