import type { Socket } from "node:net";

const CHECK_MS = 1000;

interface Handle {
  readonly writeQueueSize: number;
  /** Negative if the socket is no longer connected. */
  getpeername(out: object): number;
}

/**
 * For a socket that carries HTTP/2 over TLS. If Node writes twice before it has read that the peer
 * has reset it, the second write never ends and nothing more is read. Its streams would stay for ever.
 */
export function destroyOnReset(socket: Socket): void {
  const timer = setInterval(() => {
    // `remoteAddress` is remembered, so only the handle can tell.
    const { _handle: handle } = socket as Socket & { _handle: Handle | null };
    if (handle?.writeQueueSize && handle.getpeername({}) < 0) socket.destroy();
  }, CHECK_MS).unref();
  socket.on("close", () => clearInterval(timer));
}
