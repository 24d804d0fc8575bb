import { createClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import WebSocket from "ws";
import { readFixture } from "../../fixtures/read-fixture.js";

/** One event, and then silence until the subscriber leaves. */
function oneEvent(event: object) {
  let sent = false;
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => {
      if (sent) return new Promise(() => {});
      sent = true;
      return Promise.resolve({ done: false, value: event });
    },
    return: async () => ({ done: true, value: undefined }),
  };
}

export const SMALL_GRAPH = {
  main: {
    sdl: readFixture("guarded/main"),
    resolvers: {
      Query: {
        open: () => "open",
        mine: () => "mine",
        user: (_root: unknown, _args: unknown, { headers }: any) => headers["x-user"],
        items: () => [{ price: 1 }],
      },
      Mutation: { signIn: () => ({ query: {} }) },
      Subscription: {
        user: {
          subscribe: (_root: unknown, _args: unknown, { headers }: any) =>
            oneEvent({ user: headers["x-user"] }),
        },
        mine: { subscribe: () => oneEvent({ mine: "mine" }) },
      },
    },
  },
};

export const codeOf = (result: any) => result.errors?.[0].extensions.code;

/** A graphql-ws client. `first` gives an operation's first result, or `{ errors }` if refused. */
export function socketTo(url: string, connectionParams?: any, headers?: Record<string, string>) {
  const client = createClient({
    url: url.replace("http", "ws"),
    connectionParams,
    retryAttempts: 0,
    webSocketImpl: class extends WebSocket {
      constructor(address: string, protocol: string) {
        super(address, protocol, { headers });
      }
    },
  });
  onTestFinished(async () => void (await Promise.resolve(client.dispose()).catch(() => {})));
  const first = (query: string): Promise<any> =>
    client
      .iterate({ query })
      .next()
      .then(
        ({ value }) => value,
        (errors) => ({ errors }),
      );
  return { client, first };
}
