import { Trace } from "@apollo/usage-reporting-protobuf";
import { GraphQLError, GraphQLScalarType, locatedError } from "graphql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { codeOf } from "../server/serve.js";
import { build, entities, errorsOf, serve } from "./kit.js";

const HELLO = "type Query { hello: String }";
const hello = (resolve: (context: any) => unknown) => ({
  Query: { hello: (_root: unknown, _args: unknown, context: unknown) => resolve(context) },
});

describe("the context", () => {
  it("is new for each request, with a request id and a logger that carries it", async () => {
    const shared = { greeting: "Hello" };
    const { ask, logs } = await serve(HELLO, {
      context: () => shared,
      resolvers: hello((context) => {
        context.visits = (context.visits ?? 0) + 1;
        context.logger.info("Greeted.");
        return `${context.greeting} ${context.requestId} ${context.visits}`;
      }),
    });
    const given = await ask("{ hello }", {}, { "x-request-id": "abc" });
    const made = await ask("{ hello }");
    expect(given.data.hello).toBe("Hello abc 1");
    expect(made.data.hello).toBe(`Hello ${logs[1].requestId} 1`);
    expect(logs[0]).toMatchObject({ msg: "Greeted.", requestId: "abc" });
  });

  it("may be an instance with private fields, reads headers and adds them", async () => {
    class Session {
      #user: unknown;
      constructor({ headers, addResponseHeader }: any) {
        this.#user = headers["x-user"];
        addResponseHeader("set-cookie", "a=1");
        addResponseHeader("set-cookie", "b=2");
      }
      user() {
        return this.#user;
      }
    }
    const { post } = await serve(HELLO, {
      context: async (request: unknown) => new Session(request),
      resolvers: hello((context) => `${context.user()} ${typeof context.requestId}`),
    });
    const response = await post({ query: "{ hello }" }, { "x-user": "Ada" });
    expect(await response.json()).toEqual({ data: { hello: "Ada string" } });
    expect(response.headers.getSetCookie()).toEqual(["a=1", "b=2"]);
  });

  it("refuses a request with a GraphQLError, and with its status", async () => {
    const extensions = { code: "UNAUTHENTICATED", http: { status: 401 } };
    const { post } = await serve(HELLO, {
      context: () => Promise.reject(new GraphQLError("Sign in.", { extensions })),
    });
    const response = await post({ query: "{ hello }" });
    expect(response.status).toBe(401);
    expect(await response.json()).toEqual({
      errors: [{ message: "Sign in.", extensions: { code: "UNAUTHENTICATED" } }],
    });
  });

  it("has a signal that aborts when the client leaves", async () => {
    const [client, aborted] = [new AbortController(), vi.fn()];
    const { url } = await serve(HELLO, {
      context: ({ signal }: any) => ({ signal }),
      resolvers: hello(({ signal }) => {
        client.abort();
        return new Promise((resolve) => signal.addEventListener("abort", resolve)).then(aborted);
      }),
    });
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body: '{"query":"{ hello }"}' };
    await expect(fetch(url, { ...request, signal: client.signal })).rejects.toThrow("aborted");
    await vi.waitFor(() => expect(aborted).toHaveBeenCalled(), 10_000);
  });
});

describe("hooks", () => {
  it("run around the operation and its response, and may change or replace it", async () => {
    const resolve = vi.fn(() => "hi");
    const { ask } = await serve(HELLO, {
      resolvers: hello(resolve),
      hooks: {
        operation: ({ name }: any, next: any) => (name === "Cached" ? { data: {} } : next()),
        response: async ({ kind, name }: any, next: any) => ({
          ...(await next()),
          extensions: { kind, name },
        }),
      },
    });
    expect(await ask("query Cached { hello }")).toEqual({ data: {} });
    expect(resolve).not.toHaveBeenCalled();
    expect(await ask("query Fresh { hello }")).toEqual({
      data: { hello: "hi" },
      extensions: { kind: "query", name: "Fresh" },
    });
  });

  it("that forget to return are a logged fault", async () => {
    const { post, logs } = await serve(HELLO, { hooks: { response: () => {} } });
    expect((await post({ query: "{ hello }" })).status).toBe(500);
    expect(logs[0].err.message).toContain("must return a result");
  });
});

describe.each([
  ["compiled", ""],
  ["interpreted", "@skip(if: false)"],
])("errors of an operation that is %s", (_how, condition) => {
  const SDL = `scalar Code enum Kind { A } interface Pet { id: ID } type Cat implements Pet { id: ID }
    type Query { thrown: Int, text: Int, number: Int, code: Code, kind: Kind, pet: Pet, nested: Int, meant: Int, box: Box }
    type Box { sure: Int! }`;
  const refuse = (value: unknown) => {
    throw new GraphQLError(`Not a code: ${value}`);
  };
  const resolvers = {
    Code: new GraphQLScalarType({ name: "Code", serialize: refuse }),
    Query: {
      thrown: () => Promise.reject(new Error("secret 1")),
      text: () => Promise.reject("secret 2"),
      number: () => "secret 3",
      code: () => "secret 4",
      kind: () => "secret 5",
      pet: () => ({ __typename: "secret 6" }),
      meant: () => new GraphQLError("Sold out.", { extensions: { code: "SOLD_OUT" } }),
      nested: () => locatedError(new Error("secret"), undefined, ["inner"]),
      box: () => ({}),
    },
  };

  it("are masked and logged, unless they are meant for clients", async () => {
    const { ask, logs } = await serve(SDL, { resolvers });
    const query = `{ thrown text number code kind pet { id } meant box { sure ${condition} } }`;
    const response = await ask(query, {}, { "x-request-id": "r1" });
    const masked = "Unexpected error in request r1.";
    expect(Object.fromEntries(errorsOf(response))).toEqual({
      ...{ thrown: masked, text: masked, number: masked, code: masked, kind: masked, pet: masked },
      meant: "Sold out.",
      "box.sure": masked,
    });
    expect(JSON.stringify(logs)).toContain("Cannot return null for non-nullable field Box.sure.");
    expect(response.errors.map((error: any) => error.extensions?.code)).toContain("SOLD_OUT");
    expect(JSON.stringify(response)).not.toContain("secret");
    for (const n of [1, 2, 3, 4, 5, 6]) expect(JSON.stringify(logs)).toContain(`secret ${n}`);
    expect(logs.find(({ path }) => path[0] === "thrown").err.stack).toContain("serve.test.ts");
  });

  it("are masked when they come out of a nested execution", async () => {
    const { errors } = await (await serve(SDL, { resolvers })).ask(`{ nested ${condition} }`);
    expect(errors[0].message).toMatch(/^Unexpected error/);
  });

  it("are for clients once a resolver has wrapped them with a code", async () => {
    const originalError = new Error("Too long.");
    const extensions = { code: "BAD_USER_INPUT" };
    const meant = () => new GraphQLError(originalError.message, { originalError, extensions });
    const { ask } = await serve(SDL, { resolvers: { Query: { meant } } });
    const { errors } = await ask(`{ meant ${condition} }`);
    expect(errors).toMatchObject([{ message: "Too long.", extensions }]);
  });

  it("keep their messages with mask_errors off", async () => {
    const { ask } = await serve(SDL, { resolvers, mask_errors: false });
    expect(errorsOf(await ask(`{ thrown ${condition} }`))).toEqual([["thrown", "secret 1"]]);
  });

  it("are logged once when they fail a whole batch", async () => {
    const { ask, logs } = await serve('type Item @key(fields: "id") { id: ID, n: Int }', {
      resolvers: { Entity: { findManyItemById: () => Promise.reject(new Error("Down.")) } },
    });
    const sent = [1, 2, 3].map((id) => ({ __typename: "Item", id }));
    expect((await entities(ask, `__typename ${condition}`, sent)).errors).toHaveLength(3);
    expect(logs.map(({ err }) => err.message)).toEqual(["Down."]);
  });
});

describe("federated tracing", () => {
  const SDL = "type Query { items: [Item] } type Item { name: String }";
  const items = () => [{ name: "a" }, { name: () => Promise.reject(new Error("secret")) }];
  const ASKED = { "apollo-federation-include-trace": "ftv1" };

  it("times each field, with masked errors, when a gateway asks", async () => {
    const { ask } = await serve(SDL, { resolvers: { Query: { items } } });
    expect(await ask("{ __typename }")).not.toHaveProperty("extensions");
    const { extensions } = await ask("{ items { label: name } }", {}, ASKED);
    const { root, durationNs } = Trace.decode(Buffer.from(extensions.ftv1, "base64")) as any;
    const [list] = root.child;
    expect(list).toMatchObject({ responseName: "items", type: "[Item]", parentType: "Query" });
    expect(list.child.map(({ index }: any) => index)).toEqual([0, 1]);
    const [failed] = list.child[1].child;
    expect(failed).toMatchObject({ responseName: "label", originalFieldName: "name" });
    expect(failed.error[0].message).toMatch(/^Unexpected error/);
    const times = [0, list.startTime, failed.startTime, failed.endTime, durationNs];
    expect(times).toEqual([...new Set(times)].sort((a, b) => a - b));
  });

  it("can be turned off", async () => {
    const { ask } = await serve(SDL, { federated_tracing: false });
    expect(await ask("{ items { name } }", {}, ASKED)).toEqual({ data: { items: null } });
  });
});

describe("the server", () => {
  it("answers _service with introspection off", async () => {
    const { ask } = await serve(HELLO, { introspection: false });
    expect((await ask("{ _service { sdl } }")).data._service.sdl).toContain("hello: String");
    expect(await ask("{ __schema { types { name } } }")).not.toHaveProperty("data");
  });

  it("refuses an operation over the cost limit, and counts each representation", async () => {
    const { ask } = await serve(
      `type Query { items(first: Int): [Item] @listSize(slicingArguments: ["first"])
         quote(days: Int): Int @complexity(x: 2, mul: ["days"]) }
       type Item @key(fields: "id") { id: ID @cost(weight: 4) }`,
      { cost: { max: 10 } },
    );
    const code = async (query: string) => (await ask(query)).errors?.[0].extensions.code;
    const sent = (count: number) => Array(count).fill('{ __typename: "Item", id: 1 }');
    for (const [query, fitting] of [
      [(n: number) => `{ items(first: ${n}) { id } }`, 2],
      [(n: number) => `{ quote(days: ${n}) }`, 5],
      [(n: number) => `{ _entities(representations: [${sent(n)}]) { ... on Item { id } } }`, 2],
    ] as const) {
      expect(await code(query(fitting))).toBeUndefined();
      expect(await code(query(fitting + 1))).toBe("COST_ESTIMATED_TOO_EXPENSIVE");
    }
  });

  it("gives a browser GraphiQL, except in production", async () => {
    const open = async (options = {}) => {
      const { url } = await serve(HELLO, { path: "/api", ...options });
      return (await fetch(url, { headers: { accept: "text/html" } })).text();
    };
    expect(await open()).toContain("/graphiql/graphiql.js");
    expect(await open({ graphiql: false })).not.toContain("graphiql");
    vi.stubEnv("NODE_ENV", "production");
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await open()).not.toContain("graphiql");
    expect(await open({ graphiql: true })).toContain("graphiql");
  });

  it("warns of a directive that has no handler", async () => {
    const sdl = `directive @note on FIELD_DEFINITION directive @log on FIELD_DEFINITION
      directive @unused on FIELD_DEFINITION type Query { a: Int @note @log @shareable }`;
    const { logs } = await serve(sdl, { directives: { log: () => 1 } });
    expect(logs.map(({ msg }) => msg)).toEqual([
      "These directives have no handler, so they do nothing: @note.",
    ]);
  });

  it("warns of missing finders when it starts", async () => {
    const { logs } = await serve('type Item @key(fields: "id") { id: ID, n: Int }');
    expect(logs[0].msg).toContain("findItemById");
  });

  it("serves a built schema, and refuses options that would be ignored", async () => {
    const schema = build(HELLO, { resolvers: hello(() => "built") });
    const { ask } = await serve(undefined, { schema });
    expect(await ask("{ hello }")).toEqual({ data: { hello: "built" } });
    await expect(serve(undefined, { schema, hooks: { field: vi.fn() } })).rejects.toThrow(
      'give "hooks.field" to buildSubgraph',
    );
    await expect(serve(HELLO, { prot: 1 })).rejects.toThrow('Did you mean "port"?');
  });

  it("lets a request finish before it closes its plugins", async () => {
    const events: string[] = [];
    const plugin = {
      name: "pool",
      open: () => void events.push("open"),
      close: () => void events.push("close"),
    };
    let closed: Promise<void> | undefined;
    const { ask, close } = await serve(HELLO, {
      plugins: [plugin],
      resolvers: hello(async () => {
        closed = close();
        await new Promise((resolve) => setTimeout(resolve, 20));
        return events.push("resolved") && "bye";
      }),
    });
    expect(await ask("{ hello }")).toEqual({ data: { hello: "bye" } });
    await closed;
    expect(events).toEqual(["open", "resolved", "close"]);
  });
});

describe("a subgraph's limits", () => {
  it("refuse input and answers that do not fit in max_memory", async () => {
    const { post, ask } = await serve("type Query { text(length: Int!): String }", {
      limits: { max_memory: "8MB" },
      resolvers: { Query: { text: (_: unknown, { length }: any) => "x".repeat(length) } },
    });
    const query = "{ text(length: 1) }";
    const input = await post({ query, variables: { a: Array(200_000).fill({}) } });
    const answer = await post({ query: "{ text(length: 9000000) }" });
    for (const response of [input, answer]) {
      expect(await codeOf(response)).toEqual([503, "MEMORY_EXHAUSTED"]);
    }
    expect(await ask(query)).toEqual({ data: { text: "x" } });
  });

  it("start no mutation once request_timeout has passed", async () => {
    let resume = (_: object) => {};
    const resumed = new Promise((resolve) => (resume = resolve));
    const erase = vi.fn();
    const { post, ask, logs } = await serve(`${HELLO} type Mutation { erase: Int }`, {
      limits: { request_timeout: "300ms" },
      context: () => resumed,
      resolvers: { Mutation: { erase } },
    });
    const response = await post({ query: "mutation { erase }" });
    expect(await codeOf(response)).toEqual([504, "DEADLINE_EXCEEDED"]);
    resume({});
    await ask("{ hello }");
    expect(erase).not.toHaveBeenCalled();
    expect(logs.filter(({ level }: any) => level === "error")).toEqual([]);
  });
});
