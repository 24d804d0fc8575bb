import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIPv6, type Server, type Socket } from "node:net";
import { LRUCache } from "lru-cache";

const EVERY_INTERFACE = new Set(["0.0.0.0", "[::]"]);

/** Where a subgraph can reach this process, when the config does not say. */
export class OwnAddress {
  private listening: URL | undefined;
  /** By the subgraph's host. */
  private readonly interfaces = new LRUCache<string, string>({
    max: 1000,
    ttl: 60_000,
    fetchMethod: (host) => interfaceTowards(host, this.listening?.hostname === "0.0.0.0" ? 4 : 0),
  });

  listensAt(url: string): void {
    this.listening = new URL(url);
  }

  /** In someone else's server, only a client's connection leads to the address. */
  wasReachedBy(socket: Socket & { server?: Server }): void {
    if (this.listening) return;
    const bound = socket.server?.address();
    // A Unix socket's address is a path, which no subgraph can call.
    if (!bound || typeof bound === "string") return;
    const scheme = "encrypted" in socket ? "https" : "http";
    this.listensAt(`${scheme}://${asHost(bound.address)}:${bound.port}`);
  }

  async originFor(subgraphOrigin: string): Promise<string> {
    if (!this.listening) throw new Error('The gateway listens on no port. Set "callbacks.url".');
    const url = new URL(this.listening);
    if (EVERY_INTERFACE.has(url.hostname)) {
      url.hostname = await this.interfaces.forceFetch(new URL(subgraphOrigin).hostname);
    }
    return url.origin;
  }
}

/** Connecting a UDP socket sends nothing, but makes the system choose the route. */
async function interfaceTowards(host: string, family: 0 | 4): Promise<string> {
  const { address } = await lookup(host.replace(/^\[|\]$/g, ""), { family });
  const socket = createSocket(isIPv6(address) ? "udp6" : "udp4");
  try {
    socket.connect(9, address);
    await once(socket, "connect");
    return asHost(socket.address().address);
  } finally {
    socket.close();
  }
}

function asHost(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)|%.*$/g, "");
  return isIPv6(plain) ? `[${plain}]` : plain;
}
