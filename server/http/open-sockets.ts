import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { MemoryBudget } from "../memory/memory-budget.js";

/** About what a socket takes. */
const SOCKET_BYTES = 4 * 1024;
/** One that is between requests may also hold the headers of the next, as they trickle in. */
const IDLE_SOCKET_BYTES = 24 * 1024;
/** Closing an idle socket may lose a request that is on its way, so these are spared. */
const IDLE_SHARE = 1 / 4;

/** A server's connections. When memory is short, those with no request are closed, oldest first. */
export class OpenSockets {
  /** With the number of requests on each. */
  private readonly requests = new Map<Socket, number>();
  private idle = 0;

  /** @param extraBytes What each socket takes beyond a plain one. */
  constructor(
    private readonly memory: MemoryBudget | undefined,
    extraBytes = 0,
  ) {
    memory?.addReserve({
      bytes: () => this.requests.size * (SOCKET_BYTES + extraBytes) - this.idle * extraBytes,
    });
    memory?.addReserve({
      bytes: () => this.idle * (IDLE_SOCKET_BYTES + extraBytes),
      shrink: () => this.closeSomeIdle(),
      keptShare: IDLE_SHARE,
    });
  }

  all(): Iterable<Socket> {
    return this.requests.keys();
  }

  add(socket: Socket): void {
    if (this.requests.has(socket)) return;
    this.memory?.measureReserves();
    this.memory?.makeRoom(IDLE_SOCKET_BYTES, 0);
    this.requests.set(socket, 0);
    this.idle++;
    socket.on("close", () => this.forget(socket));
  }

  useFor(response: ServerResponse): void {
    const { socket } = response.req;
    this.count(socket, 1);
    response.on("finish", () => this.count(socket, -1));
  }

  /** It has become a WebSocket, which is never idle. */
  handOver(socket: Socket): void {
    this.count(socket, 1);
  }

  private closeSomeIdle(): void {
    const goal = this.idle - Math.ceil(this.idle / 8);
    // A socket that has never been answered goes before one that a client keeps alive.
    for (const sparesUsed of [true, false]) {
      for (const [socket, requests] of this.requests) {
        if (this.idle <= goal) return;
        if (requests > 0 || (sparesUsed && socket.bytesWritten > 0)) continue;
        this.forget(socket);
        socket.destroy();
      }
    }
  }

  /** Notes that requests have begun or ended on it. */
  count(socket: Socket, change: number): void {
    const before = this.requests.get(socket);
    if (before === undefined) return;
    this.requests.set(socket, before + change);
    if (before === 0) this.idle--;
    else if (before + change === 0) this.idle++;
  }

  forget(socket: Socket): void {
    if (this.requests.get(socket) === 0) this.idle--;
    this.requests.delete(socket);
  }
}
