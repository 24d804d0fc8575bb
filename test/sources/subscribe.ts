import { createClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";

/** A subscription's responses, from a subgraph or a gateway. */
export function subscribeTo(url: string, query: string, headers = {}) {
  const webSocketImpl = class extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { headers });
    }
  };
  const client = createClient({ url: url.replace("http", "ws"), webSocketImpl, retryAttempts: 0 });
  onTestFinished(() => client.dispose());
  return client.iterate<any>({ query });
}

/** All of them, and last the errors that ended it, if any did. */
export async function allEvents(url: string, query: string, headers = {}) {
  const events: any[] = [];
  try {
    for await (const event of subscribeTo(url, query, headers)) events.push(event);
  } catch (errors) {
    events.push({ errors });
  }
  return events;
}
