import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Logger } from "../common/logger.js";
import { type Host, type HttpFeatures, refusalFor } from "./host.js";
import { Cors, type CorsConfig } from "./http/cors.js";
import { httpDetails } from "./http/http-details.js";
import { HttpExchange } from "./http/http-exchange.js";
import { type Address, Listener, type SecurePort } from "./http/listener.js";
import { PLAIN_JSON } from "./http/negotiate.js";
import { writeHead } from "./http/write-head.js";
import { LargeInputs } from "./large-inputs.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import { createBudget } from "./memory/create-budget.js";
import type { MemoryBudget } from "./memory/memory-budget.js";
import { Refusal } from "./refusal.js";
import { requestId } from "./request-id.js";
import type { Service } from "./service.js";
import { SheddingWarning } from "./telemetry/shedding-warning.js";
import { Traffic } from "./traffic.js";
import { refuseUpgrade } from "./websocket/refuse-upgrade.js";
import type { WebSocketEndpoint } from "./websocket/websocket-endpoint.js";

export interface ServerOptions {
  readonly logger: Logger;
  readonly limits?: Limits;
  /** For a service that has counted its own caches in it. Made from `limits` if left out. */
  readonly memory?: MemoryBudget;
  /** Without it, only pages of the server's own origin may call it. */
  readonly cors?: CorsConfig;
  /** From `loadFeatures`. */
  readonly features?: HttpFeatures;
  /** From `loadTls`. */
  readonly tls?: SecurePort | undefined;
  /** Where GraphQL is served. `/graphql` if left out. */
  readonly path?: string;
  /** Sees each request first, except a POST to `path`. Returns true if it answers the request. */
  route?(request: IncomingMessage, response: ServerResponse): boolean;
}

/** Serves a `Service` over HTTP, server-sent events, multipart responses and WebSocket. */
export class GraphQLServer {
  private readonly host: Host;
  private readonly path: string;
  private listener: Listener | undefined;
  private webSockets: Promise<WebSocketEndpoint> | undefined;
  private closed: Promise<void> | undefined;

  constructor(
    service: Service,
    private readonly options: ServerOptions,
  ) {
    const { logger, limits = DEFAULT_LIMITS, cors, path = "/graphql" } = options;
    const { memory = createBudget(limits, logger) } = options;
    for (const cache of service.caches ?? []) memory.addReserve(cache);
    const traffic = new Traffic(limits, memory);
    this.host = {
      service,
      limits,
      logger,
      cors: new Cors(cors),
      traffic,
      memory,
      largeInputs: new LargeInputs(),
      shedding: new SheddingWarning(logger),
      features: options.features ?? {},
    };
    this.path = path;
  }

  /** A listener for the `request` event of a Node server. */
  readonly handler = (request: IncomingMessage, response: ServerResponse): void => {
    if (request.method === "POST" && request.url === this.path) {
      this.serveGraphQL(request, response);
      return;
    }
    if (this.host.traffic.state !== "open") response.setHeader("connection", "close");
    try {
      if (!this.options.route?.(request, response)) this.route(request, response);
    } catch (failure) {
      const { errors, status = 400 } = refusalFor(failure, this.host, requestId());
      if (response.headersSent) response.destroy();
      else sendJson(response, status, { errors });
    }
  };

  /** A listener for the `upgrade` event of a Node server. */
  readonly upgrade = (request: IncomingMessage, socket: Duplex, head: Buffer): void => {
    // Node has taken its own listener off, and an error without one would end the process.
    socket.on("error", () => socket.destroy());
    this.acceptWebSocket(request, socket, head).catch((failure) => {
      const { headers } = request;
      const id = requestId(headers["x-request-id"]);
      const refusal = refusalFor(failure, this.host, id);
      const caller = { id, headers, address: request.socket.remoteAddress };
      refuseUpgrade(socket, refusal);
      this.host.shedding.note(refusal);
      this.host.service.onRefused?.(refusal, { ...caller, http: httpDetails(request, 400) });
    });
  };

  /** Resolves to the URL of the GraphQL endpoint. Rejects with an `InputError`. */
  async listen(address?: Address): Promise<{ url: string }> {
    this.listener ??= new Listener(this.handler, this.upgrade, this.host.memory, this.options.tls);
    this.listener.allowLongerRequests(this.host.features.formTimeout ?? 0);
    return { url: (await this.listener.listen(address)) + this.path };
  }

  /** Turns `/ready` off, and asks each client to take its next request elsewhere. */
  startLeaving(): void {
    if (this.host.traffic.state === "open") this.host.traffic.state = "leaving";
  }

  /** Ends subscriptions, and gives requests in flight up to `graceMs` to finish. */
  close(graceMs = 30_000): Promise<void> {
    this.closed ??= this.drain(graceMs);
    return this.closed;
  }

  private async drain(graceMs: number): Promise<void> {
    const { traffic } = this.host;
    const deadline = performance.now() + graceMs;
    traffic.startDraining();
    await this.listener?.close(graceMs);
    await traffic.whenIdle(deadline - performance.now());
    traffic.state = "closed";
    (await this.webSockets)?.terminate();
    this.host.shedding.flush();
  }

  private serveGraphQL(request: IncomingMessage, response: ServerResponse): void {
    // By the next tick, Node has parsed a body that came in the same packet as the headers.
    process.nextTick(run, new HttpExchange(this.host, request, response));
  }

  private route(request: IncomingMessage, response: ServerResponse): void {
    const path = pathOf(request);
    if (path === this.path && request.method === "OPTIONS") {
      const headers = ["allow", "GET, POST, OPTIONS"];
      this.host.cors.addPreflightHeaders(request.headers, headers);
      writeHead(response, 204, headers);
      response.end();
    } else if (path === this.path) {
      this.serveGraphQL(request, response);
    } else if (path === "/health") {
      sendJson(response, 200, { status: "ok" });
    } else if (path === "/ready") {
      void this.isReady().then((isReady) =>
        sendJson(response, isReady ? 200 : 503, { status: isReady ? "ok" : "unavailable" }),
      );
    } else {
      throw this.notFound();
    }
  }

  private async isReady(): Promise<boolean> {
    const { service, traffic, logger } = this.host;
    try {
      return traffic.state === "open" && (await service.isReady?.()) !== false;
    } catch (err) {
      logger.warn({ err }, "The readiness check failed.");
      return false;
    }
  }

  private async acceptWebSocket(
    request: IncomingMessage,
    socket: Duplex,
    head: Buffer,
  ): Promise<void> {
    if (pathOf(request) !== this.path) throw this.notFound();
    this.webSockets ??= import("./websocket/websocket-endpoint.js").then(
      (module) => new module.WebSocketEndpoint(this.host),
    );
    (await this.webSockets).accept(request, socket, head);
  }

  private notFound(): Refusal {
    return Refusal.of("NOT_FOUND", `There is nothing here. GraphQL is at ${this.path}.`, 404);
  }
}

function run(exchange: HttpExchange): void {
  void exchange.run();
}

/** The request's path, without its query string or a trailing slash. */
function pathOf({ url = "/" }: IncomingMessage): string {
  const mark = url.indexOf("?");
  const path = mark === -1 ? url : url.slice(0, mark);
  return path.length > 1 && path.endsWith("/") ? path.slice(0, -1) : path;
}

function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": PLAIN_JSON, "cache-control": "no-store" });
  response.end(JSON.stringify(body));
}
