import { createClient as createSseClient } from "graphql-sse";
import { createClient as createWsClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import type { TestSubgraph } from "../support/subgraph.js";

export const CHANGED = "subscription { changed { name price } }";
export const changed = (id: number) => ({
  data: { changed: { name: `Product ${id}`, price: id * 10 } },
});

/** Subscribes with a real client, and gathers what it is told. */
export function listen(
  url: string,
  query = CHANGED,
  { over = "websocket", connectionParams = {}, headers = {} } = {},
) {
  class WithHeaders extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { headers });
    }
  }
  const client =
    over === "sse"
      ? createSseClient({ url, headers, retryAttempts: 0 })
      : createWsClient({
          url: url.replace("http", "ws"),
          webSocketImpl: WithHeaders,
          connectionParams,
          retryAttempts: 0,
        });
  onTestFinished(() => void Promise.resolve(client.dispose()).catch(() => {}));
  const heard = { events: [] as any[], error: undefined as any, ended: false, leave: () => {} };
  heard.leave = client.subscribe(
    { query },
    {
      next: (event: unknown) => heard.events.push(event),
      error: (error: unknown) => Object.assign(heard, { error, ended: true }),
      complete: () => (heard.ended = true),
    },
  );
  return heard;
}

/** Makes the subgraph send these payloads as they are, and complete. Gives what it was sent. */
export function script(subgraph: TestSubgraph, ...payloads: string[]) {
  const received: string[] = [];
  subgraph.intercept = ({ request, response }) => {
    received.push(request.body);
    response.writeHead(200, { "content-type": "text/event-stream" });
    const events = payloads.map(
      (json) => `event: next\ndata: ${json.replaceAll("\n", "\ndata: ")}`,
    );
    response.end([": hello", ...events, "event: complete\ndata:\n\n"].join("\n\n"));
  };
  subgraph.sockets.removeAllListeners("connection").on("connection", (socket) => {
    socket.send('{"type":"connection_ack"}');
    socket.on("message", (message) => {
      const { type, id } = JSON.parse(String(message));
      if (type !== "subscribe") return;
      received.push(String(message));
      for (const json of payloads) socket.send(`{"payload":${json},"id":"${id}","type":"next"}`);
      socket.send(`{"id":"${id}","type":"complete"}`);
    });
  });
  return received;
}
