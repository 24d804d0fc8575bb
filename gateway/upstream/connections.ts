import type { Readable } from "node:stream";
import { type Dispatcher, Pool } from "undici";
import { type Endpoint, endpointOf } from "../../common/endpoint.js";
import { noteDeadBuffers } from "../../server/memory/collect-garbage.js";
import { AgingClient } from "./aging-client.js";
import { Attempt, type AttemptListener, type Load } from "./attempt.js";
import type { SubgraphSettings } from "./subgraph-settings.js";
import {
  type HeaderMap,
  NO_HEADERS,
  type UpstreamForm,
  type UpstreamRequest,
} from "./upstream-request.js";

/** The sockets to one subgraph, and the bounded queue for them. */
export class Connections implements Load {
  held = 0;
  private readonly endpoint: Endpoint;
  private readonly kept: Dispatcher;
  /** Without keep-alive, so each of its HTTP/1.1 requests opens a socket. */
  private readonly unkept: Dispatcher;
  private readonly ownHeaders: string[];

  constructor(private readonly settings: SubgraphSettings) {
    this.endpoint = endpointOf(settings.url);
    const route = settings.routeTo?.(this.endpoint.origin);
    // An attempt has one deadline of its own, so undici's two timers are off.
    const options = {
      connections: settings.max_connections,
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: route?.connect,
    };
    const maxAge = settings.max_connection_age || Number.POSITIVE_INFINITY;
    const kept = new Pool(this.endpoint.origin, {
      ...options,
      keepAliveMaxTimeout: 60_000,
      factory: (origin, own) => new AgingClient(origin, own, maxAge),
    });
    const unkept = new Pool(this.endpoint.origin, { ...options, pipelining: 0 });
    this.kept = route?.poolOver(kept, settings) ?? kept;
    this.unkept = route?.poolOver(unkept, settings) ?? unkept;
    this.ownHeaders = [
      ["content-type", "application/json"],
      ["accept", "application/graphql-response+json, application/json"],
      settings.compression ? ["accept-encoding", "gzip, br, deflate"] : [],
      ...Object.entries(this.endpoint.headers),
    ].flat();
  }

  get isBusy(): boolean {
    return this.held >= this.settings.max_connections;
  }

  get isFull(): boolean {
    return this.held >= this.settings.max_connections + this.settings.max_queued;
  }

  send(request: UpstreamRequest, listener: AttemptListener, pool = this.kept): void {
    if (request.form) {
      this.sendForm(request, request.form, listener, pool);
      return;
    }
    const headers = request.headers === NO_HEADERS ? this.ownHeaders : this.with(request.headers);
    noteDeadBuffers(request.body.length);
    const options = { method: "POST", path: this.endpoint.path, headers, body: request.body };
    pool.dispatch(options, new Attempt(this.settings, this, { request, options, listener }));
  }

  sendOnNewSocket(request: UpstreamRequest, listener: AttemptListener): void {
    this.send(request, listener, this.unkept);
  }

  async close(): Promise<void> {
    await Promise.all([this.kept.destroy(), this.unkept.destroy()]);
  }

  private sendForm(
    request: UpstreamRequest,
    form: UpstreamForm,
    listener: AttemptListener,
    pool: Dispatcher,
  ): void {
    // The first of its own headers is the content type.
    const headers = this.with({ ...request.headers, ...form.headers }).slice(2);
    // undici takes any async iterable, though its types do not say so.
    const body = form.stream() as Readable;
    const options = { method: "POST", path: this.endpoint.path, headers, body };
    pool.dispatch(options, new Attempt(this.settings, this, { request, options, listener }));
  }

  private with(headers: HeaderMap): string[] {
    const lines = this.ownHeaders.slice();
    for (const name in headers) {
      const value = headers[name];
      if (value === undefined || Object.hasOwn(this.endpoint.headers, name)) continue;
      if (typeof value === "string") lines.push(name, value);
      else for (const line of value) lines.push(name, line);
    }
    return lines;
  }
}
