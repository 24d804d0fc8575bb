import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buildSchema, GraphQLError } from "graphql";
import { createHandler } from "graphql-sse/lib/use/http";
import { useServer } from "graphql-ws/use/ws";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocketServer } from "ws";
import { serveSources, startHttp } from "./services.js";
import { allEvents, subscribeTo } from "./subscribe.js";

const SDL = `schema { query: Query  subscription: Events }
  type Query { ok: Boolean }
  type Events { count(to: Int!): Tick  live: Tick }
  type Tick { n: Int!  user: String  odd: Int }`;

async function startService(protocol: string, path = "/graphql") {
  const schema = buildSchema(SDL);
  const emitter = new EventEmitter();
  const { count, live } = schema.getSubscriptionType()!.getFields();
  count!.subscribe = (_root, { to }, { user }) => {
    if (to < 0) throw new GraphQLError("Too low.", { extensions: { code: "LOW" } });
    return (async function* () {
      for (let n = 1; n <= to; n++) yield { count: { n, user, odd: n % 2 || new Error("Even.") } };
    })();
  };
  Object.assign(live!, { subscribe: () => on(emitter, "tick"), resolve: ([n]: any) => ({ n }) });

  const sse = createHandler({ schema, context: ({ raw }) => ({ user: raw.headers["x-user"] }) });
  const server = createServer((request, response) =>
    protocol === "SSE" && request.url === path
      ? void sse(request, response)
      : response.writeHead(404).end(),
  );
  const sockets = protocol === "WebSocket" ? new WebSocketServer({ server, path }) : undefined;
  if (sockets) {
    useServer(
      { schema, context: (each) => ({ user: each.connectionParams?.["x-user"] }) },
      sockets,
    );
  }
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    for (const socket of sockets?.clients ?? []) socket.terminate();
    server.close().closeAllConnections();
  };
  onTestFinished(stop);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`,
    emitter,
    stop,
  };
}

function serve(url: string, settings = {}, sdl = SDL) {
  const clock = { url, schema: "service.graphql", forward_headers: ["x-user"], ...settings };
  return serveSources({ graphql: { clock } }, { "service.graphql": sdl });
}

describe.each(["WebSocket", "SSE"])("a plain service's subscriptions over %s", (protocol) => {
  it("pass through with new names, headers and each event's errors", async () => {
    const service = await startService(protocol, "/events");
    const rename = { "Subscription.count": "ticks", "Tick.n": "number" };
    const { url } = await serve(service.url, { rename, subscription_path: "/events" });
    const query = "subscription { t: ticks(to: 2) { number user o: odd } }";
    expect(await allEvents(url, query, { "x-user": "ada" })).toMatchObject([
      { data: { t: { number: 1, user: "ada", o: 1 } } },
      { data: { t: { number: 2, o: null } }, errors: [{ message: "Even.", path: ["t", "o"] }] },
    ]);
    expect(await allEvents(url, "subscription { ticks(to: -1) { number } }")).toMatchObject([
      { errors: [{ message: "Too low.", extensions: { code: "LOW" } }] },
    ]);
  });

  it("end at the service when the client leaves, and fail when the service does", async () => {
    const { emitter, ...service } = await startService(protocol);
    const { url } = await serve(service.url);
    const listeners = (count: number) =>
      vi.waitFor(() => expect(emitter.listenerCount("tick")).toBe(count), { timeout: 30_000 });
    const events = subscribeTo(url, "subscription { live { n } }");
    await listeners(1);
    emitter.emit("tick", 7);
    expect((await events.next()).value).toEqual({ data: { live: { n: 7 } } });
    await events.return!();
    await listeners(0);

    const broken = allEvents(url, "subscription { live { n } }");
    await listeners(1);
    service.stop();
    expect(await broken).toMatchObject([{ errors: [{ extensions: { code: "SERVICE_FAILED" } }] }]);
  });
});

it("says that a service takes neither protocol", async () => {
  const { url } = await serve((await startService("none")).url);
  const [{ errors }] = await allEvents(url, "subscription { live { n } }");
  expect(errors[0].message).toBe(
    'The service "clock" takes subscriptions neither over WebSocket nor over SSE.',
  );
});

it("refuses an event that is too large", async () => {
  const body = `data: {"data":{"live":{"n":1,"user":"${"x".repeat(2000)}"}}}\n\n`;
  const service = await startHttp(() => ({
    body,
    headers: { "content-type": "text/event-stream" },
  }));
  const { url } = await serve(service.url, { max_response_size: "1KB" });
  const [{ errors }] = await allEvents(url, "subscription { live { user } }");
  expect(errors[0].message).toContain("max_response_size");
});

it.each(["Subscription", "Events"])("hides them with `hide: [%s]`", async (name) => {
  const { sdl } = await serve((await startService("none")).url, { hide: [name] });
  expect(await sdl()).not.toMatch(/Subscription|Tick/);
});

it("renames an ordinary type called Subscription beside them", async () => {
  const sdl = `${SDL} type Subscription { id: ID }  extend type Query { plan: Subscription }`;
  const served = await serve(
    (await startService("none")).url,
    { rename: { Subscription: "Plan" } },
    sdl,
  );
  expect(await served.sdl()).toMatch(/plan: Plan.*type Subscription {\s+count/s);
});
