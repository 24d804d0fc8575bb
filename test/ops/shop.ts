import { GraphQLError } from "graphql";
import { vi } from "vitest";
import { readFixture } from "../../fixtures/read-fixture.js";
import type { TestSubgraph } from "../support/subgraph.js";

/** Two subgraphs. `stock` knows a product's count, and fails for the id "bad". */
export function shop() {
  const counts: Record<string, number> = {};
  const definitions = {
    catalog: {
      sdl: readFixture("stock/catalog"),
      resolvers: {
        Query: {
          products: (_: unknown, { ids }: any) => ids.map((id: string) => ({ id, weight: 2 })),
          shelf: (_: unknown, { id, row }: any) => ({ aisle: { id }, row }),
        },
        Mutation: {
          restock(_: unknown, { id, count }: any) {
            counts[id] = count;
            return { id };
          },
        },
        Subscription: {
          featured: {
            async *subscribe() {
              yield { featured: { id: "1" } };
              yield { featured: { id: "1" } };
            },
          },
        },
      },
    },
    stock: {
      sdl: readFixture("stock/stock"),
      resolvers: {
        Product: {
          __resolveReference: (product: any) => (product.id === "gone" ? null : product),
          count({ id }: any, { times }: any) {
            if (id === "bad") throw new GraphQLError("No count");
            return (counts[id] ?? Number(id) * 10) * times;
          },
          freight: ({ weight }: any) => weight * 3,
          buyer: (_: unknown, __: unknown, { headers }: any) => headers["x-user"],
          serial: () => "SERIAL",
        },
        Shelf: { label: ({ aisle, row }: any) => `${aisle.id}/${row}` },
      },
    },
  };
  return { counts, definitions };
}

/** A query for these products' counts. */
export const countsOf = (...ids: (string | number)[]) =>
  `{ products(ids: ${JSON.stringify(ids)}) { count } }`;

/** What `countsOf` should answer. */
export const withCounts = (...counts: (number | null)[]) => ({
  data: { products: counts.map((count) => ({ count })) },
});

/** For each request, the ids of the entities that it asked for. */
export function idsAsked({ requests }: TestSubgraph) {
  return requests.map(({ variables }) =>
    Object.values<any>(variables)
      .filter(Array.isArray)
      .flat()
      .map((representation) => representation.id ?? representation.__typename),
  );
}

/** Has the subgraph send these headers, and pass its answers through `change`. */
export function answerWith(
  subgraph: TestSubgraph,
  headers: Record<string, string>,
  change = (text: string) => text,
) {
  subgraph.intercept = async ({ response, answer }) =>
    response
      .writeHead(200, { "content-type": "application/json", ...headers })
      .end(change(await answer()));
}

/** Has the subgraph work out its answers and keep them until `release()`. */
export function hold(subgraph: TestSubgraph, headers: () => object = () => ({})) {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const held = { release, ready: 0, abandoned: 0 };
  subgraph.intercept = async ({ response, answer }) => {
    response.on("close", () => (held.abandoned += response.writableEnded ? 0 : 1));
    const text = await answer();
    held.ready++;
    await released;
    response.writeHead(200, { "content-type": "application/json", ...headers() }).end(text);
  };
  return held;
}

export async function invalidate(adminUrl: string | undefined, body: unknown) {
  const response = await fetch(`${adminUrl}/cache/invalidate`, {
    method: "POST",
    headers: { connection: "close" },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  return { status: response.status, ...((await response.json()) as any) };
}

/** Reads `/metrics`. The result adds up the series that have this name and these labels. */
export async function scrape(adminUrl: string | undefined) {
  const response = await fetch(`${adminUrl}/metrics`, { headers: { connection: "close" } });
  const lines = (await response.text()).split("\n");
  return (name: string, labels: Record<string, string> = {}) =>
    lines
      .filter((line) => line.split(/[{ ]/)[0] === name)
      .filter((line) => Object.entries(labels).every(([k, v]) => line.includes(`${k}="${v}"`)))
      .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
}

export const eventually = <Value>(check: () => Value | Promise<Value>) =>
  vi.waitFor(check, { timeout: 30_000, interval: 20 });

/** The payloads of a subscription over server-sent events. */
export async function eventsOf(response: Response) {
  return [...(await response.text()).matchAll(/^data: ?(\{.*)$/gm)].map(([, json]) =>
    JSON.parse(json!),
  );
}
