import { describe, expect, it } from "vitest";
import { startGraph } from "../support/graph.js";
import { CHANGED, listen, script } from "./listen.js";
import { PRICES, sendJson, startShop, until } from "./shop.js";

const REFUSED = "connect ECONNREFUSED orders-db:5432";
const HIDDEN = 'The subgraph "prices" reported an error.';

async function errorFor(error: object, config?: Parameters<typeof startShop>[0]) {
  const { query, prices, logs } = await startShop(config);
  prices.intercept = ({ response }) => sendJson(response, JSON.stringify({ errors: [error] }));
  const [{ message, extensions }] = (await query("{ currency }")).errors;
  return { message, extensions, logs };
}

describe("stack traces", () => {
  it("are removed by key and by form, at any depth, and nothing else is", async () => {
    const node = "Error: no\n    at find (/app/db.js:10:5)\n    at async run (node:internal/x:1:1)";
    const kept = {
      trace: "4bf92f3577b34da6",
      opens: "at 10:30:15",
      row: { file: "a.csv", line: 3 },
    };
    const { message, extensions } = await errorFor({
      message: node,
      extensions: {
        trace: ["anything"],
        cause: { stack: "anything", causes: [{ stack_trace: 1, kept }] },
        node,
        lines: node.split("\n"),
        java: ["com.shop.Orders.find(Orders.java:42)"],
        dotnet: "   at Shop.Orders.Find(Int32 id) in C:\\src\\Orders.cs:line 42",
        python: 'Traceback (most recent call last):\n  File "db.py", line 1, in find',
        ruby: ["/app/orders.rb:42:in `find'"],
        go: "panic: no\ngoroutine 1 [running]:\nmain.find()\n\t/app/main.go:42 +0x1d",
        frames: [{ className: "Orders", methodName: "find", lineNumber: 42 }],
      },
    });
    expect(message).toBe("Error: no");
    expect(extensions).toEqual({
      code: "SUBGRAPH_ERROR",
      subgraph: "prices",
      cause: { causes: [{ kept }] },
      node: "Error: no",
      go: "panic: no",
    });
  });
});

describe("the errors settings", () => {
  it.each([
    ["all", undefined, REFUSED, { code: "SUBGRAPH_ERROR", host: "db" }],
    ["coded", "NOT_FOUND", REFUSED, { code: "NOT_FOUND", host: "db" }],
    ["coded", undefined, HIDDEN, { code: "SUBGRAPH_ERROR" }],
    ["coded", "INTERNAL_SERVER_ERROR", HIDDEN, { code: "INTERNAL_SERVER_ERROR" }],
    ["coded", "ECONNREFUSED", HIDDEN, { code: "SUBGRAPH_ERROR" }],
    ["none", "NOT_FOUND", HIDDEN, { code: "NOT_FOUND" }],
  ] as const)("with messages: %s and the code %s", async (messages, code, message, extensions) => {
    const sent = { message: REFUSED, extensions: { code, host: "db" } };
    const { logs, ...error } = await errorFor(sent, {
      subgraph_defaults: { errors: { messages } },
    });
    expect(error).toEqual({ message, extensions: { ...extensions, subgraph: "prices" } });
    expect(logs.some(({ reason, requestId }) => reason === REFUSED && requestId)).toBe(
      message === HIDDEN,
    );
  });

  it("are overridden key by key, and pass only the extensions that they list", async () => {
    const { message, extensions } = await errorFor(
      { message: REFUSED, extensions: { code: "LATE", host: "db", retry: 3 } },
      {
        subgraph_defaults: { errors: { messages: "none" } },
        subgraphs: { prices: { errors: { extensions: ["code", "retry"] } } },
      },
    );
    expect(message).toBe(HIDDEN);
    expect(extensions).toEqual({ code: "LATE", retry: 3, subgraph: "prices" });
  });

  const failure = `{"errors":[{"message":"${REFUSED}"}]}`;

  it("hold for deferred parts", async () => {
    const { post, prices } = await startShop({
      subgraph_defaults: { errors: { messages: "none" } },
    });
    prices.intercept = ({ response }) => sendJson(response, failure);
    const query = "{ products { name ... @defer { price } } }";
    const text = await (
      await post({ query }, { accept: "multipart/mixed;deferSpec=20220824" })
    ).text();
    expect(text).toMatch(/incremental.*reported an error/);
    expect(text).not.toContain(REFUSED);
  });

  it.each(["websocket", "sse"] as const)(
    "hold for events, joins and the end, over %s",
    async (subscription_protocol) => {
      const { url, products, prices } = await startShop({
        subgraph_defaults: { subscription_protocol, errors: { messages: "coded" } },
      });
      prices.intercept = ({ response }) => sendJson(response, failure);
      script(products, failure, '{"data":{"changed":{"id":"1"}}}', failure);
      const heard = listen(url, "subscription { changed { id price } }");
      await until(() => heard.ended);
      const errors = [...heard.events.slice(0, 2).flatMap((event) => event.errors), ...heard.error];
      expect(errors.map(({ message }) => message)).toEqual(
        ["products", "prices", "products"].map((name) => HIDDEN.replace("prices", name)),
      );
    },
  );
});

describe("an entity's error with an imperfect path", () => {
  const graph = (price: string) => ({
    products: {
      sdl: 'type Query { products: [Product] } type Product @key(fields: "id") { id: ID!, name: String }',
      resolvers: { Query: { products: () => [1, 2, 3].map((id) => ({ id })) } },
    },
    prices: { sdl: `type Product @key(fields: "id") { id: ID!, price: ${price} }` },
  });
  async function errorsFor(price: string, _entities: unknown[], ...paths: unknown[][]) {
    const { query, subgraphs } = await startGraph(graph(price));
    const errors = paths.map((path, index) => ({ message: `E${index}`, path }));
    subgraphs.prices.intercept = ({ response }) =>
      sendJson(response, JSON.stringify({ data: { _entities }, errors }));
    return (await query(PRICES)).errors.map(
      ({ message, path }: any) => `${message} ${path?.join(".")}`,
    );
  }
  const [ONE, NONE] = [{ price: 1 }, { price: null }];

  it.each([
    [["_entities"]],
    [["_entities", "price"]],
    [["_entities", "1", "price"]],
    [["_entities", null, "price"]],
    [["price"]],
    [[]],
  ])("stands at the entity that is null: %j", async (path) => {
    expect(await errorsFor("Int!", [ONE, null, ONE], path)).toEqual(["E0 products.1.price"]);
  });

  it("is matched in order, and not with an entity that has an error of its own", async () => {
    const paths = [["_entities"], ["_entities", 1], ["_entities"]];
    expect(await errorsFor("Int!", [null, null, null], ...paths)).toEqual([
      "E0 products.0.price",
      "E1 products.1.price",
      "E2 products.2.price",
    ]);
  });

  it("stands at a null field only if it is clear which", async () => {
    const path = ["_entities", "price"];
    expect(await errorsFor("Int", [ONE, ONE, NONE], path)).toEqual(["E0 products.2.price"]);
    expect(await errorsFor("Int", [ONE, NONE, NONE], path)).toEqual(["E0 undefined"]);
  });

  it("keeps its field when other entities come from the cache", async () => {
    const { query, subgraphs } = await startGraph(graph("Int"), {
      entity_cache: { subgraphs: { prices: { ttl: "1m" } } },
    });
    const answer = (_entities: unknown[], errors: object[]) => {
      subgraphs.prices.intercept = ({ response }) =>
        sendJson(response, JSON.stringify({ data: { _entities }, errors }));
      return query(PRICES);
    };
    await answer([ONE, null, null], []);
    const { errors } = await answer([NONE, ONE], [{ message: "E", path: ["_entities", "price"] }]);
    expect(errors).toMatchObject([{ message: "E", path: ["products", 1, "price"] }]);
  });
});

describe("a subgraph's stream that fails", () => {
  const EVENT = 'event: next\ndata: {"data":{"amount":1}}\n\n';
  const ERRORS = '{"errors":[{"message":"Gone."}]}';
  const endings = [
    ["sse", "ends with no complete", ""],
    ["sse", "shuts down", `event: next\ndata: ${ERRORS}\n\n`],
    ["sse", "completes after errors", `event: next\ndata: ${ERRORS}\n\nevent: complete\ndata:\n\n`],
    ["sse", "sends an error event", "event: error\ndata: Gone.\n\nevent: complete\ndata:\n\n"],
    ["websocket", "closes normally", ""],
    ["websocket", "sends an error", '{"id":"1","type":"error","payload":[]}'],
  ] as const;

  it.each(endings)(
    "over %s, as it %s, completes on no transport",
    async (subscription_protocol, _how, last) => {
      const { url, post, products } = await startShop({
        subgraph_defaults: { subscription_protocol },
      });
      products.intercept = ({ response }) =>
        response.writeHead(200, { "content-type": "text/event-stream" }).end(EVENT + last);
      products.sockets.removeAllListeners("connection").on("connection", (socket) => {
        socket.send('{"type":"connection_ack"}');
        if (last) socket.send(last);
        socket.close(1000);
      });
      const query = "subscription { amount }";
      const textAs = async (accept: string) => (await post({ query }, { accept })).text();

      const events = await textAs("text/event-stream");
      expect(events).toMatch(/data: {"errors":.*"subgraph":"products".*\n\n$/);
      expect(events).not.toContain("event: complete");
      expect(await textAs('multipart/mixed;subscriptionSpec="1.0"')).toContain(
        '{"payload":null,"errors":',
      );
      const heard = listen(url, query);
      await until(() => heard.ended);
      expect(heard.error).toMatchObject([{ extensions: { subgraph: "products" } }]);
    },
  );

  it.each(["event: complete\n\n", "event:complete\r\n\r\n"])(
    "completes at %j, which has no data line",
    async (last) => {
      const { url, products } = await startShop({
        subgraph_defaults: { subscription_protocol: "sse" },
      });
      products.intercept = ({ response }) => {
        response.writeHead(200, { "content-type": "text/event-stream" });
        response.write(EVENT + last.slice(0, 10), () => response.end(last.slice(10)));
      };
      const heard = listen(url, "subscription { amount }");
      await until(() => heard.ended);
      expect(heard).toMatchObject({ events: [{ data: { amount: 1 } }], error: undefined });
    },
  );

  const REASON = "Token expired.";
  const connectionError = (payload: unknown) => (socket: any) => {
    socket.send(JSON.stringify({ type: "connection_error", payload }));
    socket.close(4403, payload ? "" : REASON);
  };
  it.each([
    ["connection_error with no payload", connectionError(undefined), "SUBGRAPH_ERROR"],
    ["connection_error", connectionError({ message: REASON }), "SUBGRAPH_ERROR"],
    ["connection_error with text", connectionError(REASON), "SUBGRAPH_ERROR"],
    ["close code 4403", (socket: any) => socket.close(4403, REASON), "SUBGRAPH_ERROR"],
    ["close code 1011", (socket: any) => socket.close(1011, REASON), "SUBGRAPH_UNAVAILABLE"],
  ])("keeps the reason of a %s, for the client or else the log", async (_how, refuse, code) => {
    for (const messages of ["all", "none"] as const) {
      const { url, products, logs } = await startShop({
        subgraph_defaults: { errors: { messages } },
      });
      products.sockets.removeAllListeners("connection").on("connection", refuse);
      const heard = listen(url, CHANGED);
      await until(() => heard.ended);
      expect(heard.error).toMatchObject([{ extensions: { code } }]);
      expect(heard.error[0].message.includes(REASON)).toBe(messages === "all");
      if (messages === "none") expect(JSON.stringify(logs)).toContain(REASON);
    }
  });
});
