import { EventEmitter, on, once } from "node:events";
import type { AddressInfo } from "node:net";
import { buildSchema } from "graphql";
import { useServer } from "graphql-ws/use/ws";
import { WebSocketServer } from "ws";
import { readFixture } from "../../fixtures/read-fixture.js";
import type { Graph, Row } from "../workloads/workload.js";

const PRODUCTS = readFixture("prices/products");

/** `products` has the events, and each needs a join with `prices`. */
export const PRICES: Graph = {
  name: "prices",
  subgraphs: [
    { name: "products", sdl: PRODUCTS },
    { name: "prices", sdl: readFixture("prices/prices") },
  ],
  resolve: (row, _args, _context, { fieldName }) =>
    fieldName === "price" ? Number(row.id) * 10 : row[fieldName],
};

export const QUERY = "subscription { changed { name price } }";

/** What every subscriber has to get for the event with this number. */
export function expectedData(number: number): Row {
  return { changed: { name: `Product ${number}`, price: number * 10 } };
}

/** The subscription side of `products`, on `graphql-ws`. */
export class Publisher {
  url = "";
  private readonly feed = new EventEmitter().setMaxListeners(0);
  private readonly sockets = new WebSocketServer({ host: "127.0.0.1", port: 0 });

  /** How many subscriptions the gateway has open. */
  get streams(): number {
    return this.feed.listenerCount("changed");
  }

  async listen(): Promise<void> {
    const schema = buildSchema(PRODUCTS, { assumeValidSDL: true });
    const changed = schema.getSubscriptionType()?.getFields().changed;
    Object.assign(changed ?? {}, {
      subscribe: () => on(this.feed, "changed"),
      resolve: ([product]: Row[]) => product,
    });
    useServer({ schema }, this.sockets, 0);
    await once(this.sockets, "listening");
    this.url = `ws://127.0.0.1:${(this.sockets.address() as AddressInfo).port}/graphql`;
  }

  publish(number: number): void {
    this.feed.emit("changed", { id: `${number}`, name: `Product ${number}` });
  }

  close(): void {
    for (const socket of this.sockets.clients) socket.terminate();
    this.sockets.close();
  }
}
