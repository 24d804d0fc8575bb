import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { isLoopback } from "../../common/is-loopback.js";
import type { Logger } from "../../common/logger.js";
import { InputError, type Place } from "../../common/problem.js";
import { Listener } from "../http/listener.js";
import { Refusal } from "../refusal.js";
import type { AdminConfig } from "./admin-config.js";
import type { AdminRoute, AdminRoutes } from "./admin-routes.js";

const CLOSE_GRACE_MS = 1000;

/** The operators' port. It has only the routes that features add. */
export class AdminServer implements AdminRoutes {
  private readonly routes: AdminRoute[] = [];
  private readonly listener = new Listener((request, response) => {
    this.serve(request, response).catch((error) => this.refuse(error, response));
  });

  constructor(
    private readonly config: AdminConfig,
    private readonly place: Place | undefined,
    private readonly logger: Logger,
  ) {}

  add(route: AdminRoute): void {
    if (!route.open && this.config.token === undefined && !isLoopback(this.config.host)) {
      const message = `The admin port serves ${route.path} beyond loopback, so it needs "admin.token".`;
      throw new InputError({ message, place: this.place });
    }
    this.routes.push(route);
  }

  /** Resolves to the port's origin. */
  listen(): Promise<string> {
    return this.listener.listen({ host: this.config.host, port: this.config.port });
  }

  close(): Promise<void> {
    return this.listener.close(CLOSE_GRACE_MS);
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const address = `http://${request.headers.host}${request.url}`;
    if (!URL.canParse(address)) throw Refusal.of("BAD_REQUEST", "The URL is not valid.", 400);
    const url = new URL(address);
    const route = this.routeFor(request, response, url);
    if (!route.open) this.authorize(request, response, url);
    await route.handle(request, response, url);
  }

  private routeFor({ method }: IncomingMessage, response: ServerResponse, url: URL): AdminRoute {
    const matches = this.routes.filter(({ path }) =>
      path.endsWith("*") ? url.pathname.startsWith(path.slice(0, -1)) : url.pathname === path,
    );
    const route = matches.find((match) => match.method === (method === "HEAD" ? "GET" : method));
    if (route) return route;
    if (matches.length === 0) {
      const paths = [...new Set(this.routes.map(({ path }) => path))].join(", ") || "none";
      throw Refusal.of("NOT_FOUND", `There is no such route. The admin port has: ${paths}.`, 404);
    }
    const allowed = [...new Set(matches.map((match) => match.method))].join(", ");
    response.setHeader("allow", allowed);
    throw Refusal.of("METHOD_NOT_ALLOWED", `This route takes ${allowed}.`, 405);
  }

  private authorize({ headers }: IncomingMessage, response: ServerResponse, url: URL): void {
    const { origin, authorization = "" } = headers;
    if (origin !== undefined && (!URL.canParse(origin) || new URL(origin).host !== url.host)) {
      throw Refusal.of("FORBIDDEN", "The admin port takes no requests from other sites.", 403);
    }
    const { token } = this.config;
    if (token === undefined) {
      // A web page can point a name of its own at 127.0.0.1, and so pass for the same origin.
      if (isLoopback(url.hostname)) return;
      throw Refusal.of("FORBIDDEN", 'Without "admin.token", the Host must be loopback.', 403);
    }
    if (timingSafeEqual(digest(authorization.replace(/^bearer +/i, "")), digest(token))) return;
    response.setHeader("www-authenticate", "Bearer");
    throw Refusal.of("UNAUTHENTICATED", "Send the admin token as `Authorization: Bearer`.", 401);
  }

  private refuse(error: unknown, response: ServerResponse): void {
    const isRefusal = error instanceof Refusal;
    if (!isRefusal) this.logger.error({ err: error }, "An admin route failed.");
    if (response.headersSent) return void response.destroy();
    const { errors, status = 400 } = isRefusal
      ? error
      : Refusal.of("INTERNAL_SERVER_ERROR", "The route failed. See the server's log.", 500);
    response.writeHead(status, { "content-type": "application/json; charset=utf-8" });
    response.end(JSON.stringify({ errors }));
  }
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
