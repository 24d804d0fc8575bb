import { GraphQLError } from "graphql";
import pLimit, { type LimitFunction } from "p-limit";
import { Pool } from "undici";
import type { Address } from "./address.js";
import type { Caller } from "./service.js";
import type { ServiceConfig } from "./service-config.js";
import { serviceFailure, serviceTimeout } from "./service-failure.js";

export interface HttpRequest {
  readonly method: string;
  /** With its query, to follow the path of the service's URL. */
  readonly path?: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | undefined;
  /** Changes nothing, so it may be repeated or dropped. */
  readonly isSafe: boolean;
}

export interface HttpResponse {
  readonly status: number;
  readonly text: string;
}

export const TOO_LARGE = 'sent more than its "max_response_size"';

const CLOSED_SOCKET = new Set(["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"]);

/** Bounded HTTP requests to one service. No redirect is followed, so its secrets stay with it. */
export class Connection {
  private readonly pool: Pool;
  private readonly inTurn: LimitFunction;

  constructor(
    readonly name: string,
    readonly address: Address,
    readonly config: ServiceConfig,
  ) {
    const limits = { maxResponseSize: config.max_response_size, connectTimeout: config.timeout };
    this.pool = new Pool(address.url.origin, { ...limits, headersTimeout: 0, bodyTimeout: 0 });
    this.inTurn = pLimit(config.max_connections);
  }

  /** Rejects with a `GraphQLError` that names the service, and never its address. */
  async send(request: HttpRequest, caller: Caller): Promise<HttpResponse> {
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), this.config.timeout);
    const left = request.isSafe ? caller.signal : undefined;
    const signal = left ? AbortSignal.any([deadline.signal, left]) : deadline.signal;
    try {
      return await this.inTurn(() =>
        this.attempt(request, caller, signal).catch((error) => {
          // A reused socket may have been closed by the service, so a read gets one more try.
          if (!request.isSafe || !CLOSED_SOCKET.has(error.code)) throw error;
          return this.attempt(request, caller, signal);
        }),
      );
    } catch (error) {
      if (left?.aborted) throw new GraphQLError("The client has left.");
      if (!deadline.signal.aborted) throw this.failure(reasonOf(error), caller);
      throw serviceTimeout(this.name, caller);
    } finally {
      clearTimeout(timer);
    }
  }

  failure(reason: string, caller: Caller): GraphQLError {
    return serviceFailure(this.name, reason, caller);
  }

  /** The service's own, and those of the caller's that are forwarded. */
  headersFor(caller: Caller): Record<string, string> {
    const forwarded = this.config.forward_headers
      .filter((name) => Object.hasOwn(caller.headers, name))
      .map((name) => [name, caller.headers[name]]);
    return { ...Object.fromEntries(forwarded), ...this.address.headers };
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async attempt(
    { method, path, headers, body }: HttpRequest,
    caller: Caller,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    signal.throwIfAborted();
    const response = await this.pool.request({
      method,
      path: this.pathFor(path),
      headers: { ...headers, ...this.headersFor(caller) },
      body,
      signal,
    });
    return { status: response.statusCode, text: await response.body.text() };
  }

  private pathFor(path: string | undefined): string {
    const { pathname, search } = this.address.url;
    if (path === undefined) return pathname + search;
    const query = search && path.includes("?") ? `&${search.slice(1)}` : search;
    return pathname.replace(/\/$/, "") + path + query;
  }
}

/** By the code alone, since the messages of socket errors hold addresses. */
export function reasonOf(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "UND_ERR_RES_EXCEEDED_MAX_SIZE" || code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") {
    return TOO_LARGE;
  }
  if (code === "UND_ERR_INVALID_ARG") return "was not asked, as a header's value is not valid";
  return `cannot be reached${code ? ` (${code})` : ""}`;
}
