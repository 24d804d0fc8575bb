import type { IncomingMessage, ServerResponse } from "node:http";

export interface AdminRoutes {
  add(route: AdminRoute): void;
}

export interface AdminRoute {
  readonly method: "GET" | "POST" | "DELETE";
  /** Matched whole, or as a prefix if it ends in `*`. */
  readonly path: string;
  /**
   * Anyone who reaches the port may call an open route. Every other route needs the admin token if
   * there is one, and refuses requests from other web pages.
   */
  readonly open?: boolean;
  /** A `Refusal` that it throws is sent as JSON, with its status or 400. */
  handle(request: IncomingMessage, response: ServerResponse, url: URL): void | Promise<void>;
}
