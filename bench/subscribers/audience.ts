import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { WebSocket } from "ws";
import { expectedData, type Publisher, QUERY } from "./publisher.js";

const CONNECTING_AT_ONCE = 100;
const LONGEST_WAIT_MS = 180_000;
const SUBSCRIBE = JSON.stringify({ id: "1", type: "subscribe", payload: { query: QUERY } });

/** Subscribers, each on a WebSocket of its own. Every event that each of them gets is checked. */
export class Audience {
  private readonly sockets: WebSocket[] = [];
  /** Those that have had the latest event. */
  private readonly served = new Set<WebSocket>();
  private number = 0;
  private expected = "";
  private failure: Error | undefined;

  constructor(private readonly publisher: Publisher) {}

  async connect(url: string, count: number): Promise<void> {
    const limit = pLimit(CONNECTING_AT_ONCE);
    await Promise.all(Array.from({ length: count }, () => limit(() => this.subscribe(url))));
    // The protocol does not confirm a subscription, so wait until no more arrive at the subgraph.
    for (let streams = -1; streams === 0 || streams !== this.publisher.streams; await sleep(2000)) {
      streams = this.publisher.streams;
      if (this.failure) throw this.failure;
    }
  }

  /** Publishes an event, and resolves when every subscriber has it. */
  async nextEvent(): Promise<void> {
    const { served, sockets } = this;
    const deadline = performance.now() + LONGEST_WAIT_MS;
    served.clear();
    this.expected = JSON.stringify({ data: expectedData(++this.number) });
    this.publisher.publish(this.number);
    while (served.size < sockets.length) {
      if (this.failure) throw this.failure;
      if (performance.now() > deadline) throw new Error(`Only ${served.size} got an event.`);
      await sleep(1);
    }
  }

  close(): void {
    for (const socket of this.sockets) socket.terminate();
  }

  private async subscribe(url: string): Promise<void> {
    const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", {
      perMessageDeflate: false,
    });
    this.sockets.push(socket);
    socket.on("error", (error) => this.fail(error.message));
    socket.on("close", (code) => this.fail(`A socket closed with code ${code}.`));
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    await once(socket, "message");
    socket.on("message", (data) => {
      const { type, payload } = JSON.parse(String(data));
      if (type === "ping") socket.send('{"type":"pong"}');
      else if (this.served.has(socket)) this.fail(`A subscriber got a second message: ${data}`);
      else if (JSON.stringify(payload) === this.expected) this.served.add(socket);
      else this.fail(`A subscriber got ${data}, and not ${this.expected}.`);
    });
    socket.send(SUBSCRIBE);
  }

  private fail(message: string): void {
    this.failure ??= new Error(message);
  }
}
