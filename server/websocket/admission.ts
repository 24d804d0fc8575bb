import { CloseCode } from "graphql-ws";
import { LONGEST_TIMER } from "../../common/config/units.js";
import { type Host, refusalFor } from "../host.js";
import { overLimit } from "../over-limit.js";
import type { Refusal } from "../refusal.js";
import { requestId } from "../request-id.js";
import type { Peer } from "../service.js";
import type { Lasting } from "../traffic.js";
import type { ClientSocket } from "./client-socket.js";

/** However low `max_streams` is, a client's `connection_init` has time to arrive in a crowd. */
const LEAST_UNADMITTED = 1000;

/**
 * A WebSocket's place among `limits.max_streams`. If the service judges connections, the socket
 * gets its place only once it is accepted, so that strangers cannot take them all.
 */
export class Admission implements Lasting {
  private expiresAt = Number.POSITIVE_INFINITY;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly host: Host,
    private readonly socket: ClientSocket,
    readonly shutDown: () => void,
  ) {}

  get isExpired(): boolean {
    return Date.now() >= this.expiresAt;
  }

  open(): void {
    const { traffic, service, limits } = this.host;
    const { unadmitted } = traffic;
    if (!service.onConnect) {
      traffic.sockets.add(this);
      return;
    }
    if (unadmitted.size >= Math.max(limits.max_streams, LEAST_UNADMITTED)) {
      const [oldest] = unadmitted;
      oldest?.refuse(overLimit("max_streams", limits));
    }
    unadmitted.add(this);
    this.socket.ending.add(() => unadmitted.delete(this));
  }

  /** Resolves to whether the socket was accepted. If not, it has been closed. */
  async judge(peer: Peer, onExpiry: () => void): Promise<boolean> {
    const { host, socket } = this;
    const { traffic, service } = host;
    try {
      this.expiresAt = (await service.onConnect?.(peer)) ?? this.expiresAt;
      if (socket.ending.cancelled) return false;
      traffic.add(traffic.sockets, this);
    } catch (failure) {
      const id = requestId();
      const refusal = refusalFor(failure, host, id);
      const isForbidden = refusal.status === 401 || refusal.status === 403;
      socket.explain(refusal);
      if (isForbidden) socket.cutOff(CloseCode.Forbidden, refusal.message);
      else socket.refuse(refusal);
      const { headers, address } = peer;
      service.onRefused?.(refusal, { id, headers, address, http: undefined });
      return false;
    }
    traffic.unadmitted.delete(this);
    if (Number.isFinite(this.expiresAt)) this.watchExpiry(onExpiry);
    return true;
  }

  refuse(refusal: Refusal): void {
    this.socket.refuse(refusal);
  }

  close(): void {
    clearTimeout(this.timer);
    this.host.traffic.remove(this.host.traffic.sockets, this);
  }

  private watchExpiry(onExpiry: () => void): void {
    const left = Math.min(Math.max(0, this.expiresAt - Date.now()), LONGEST_TIMER);
    this.timer = setTimeout(() => (this.isExpired ? onExpiry() : this.watchExpiry(onExpiry)), left);
  }
}
