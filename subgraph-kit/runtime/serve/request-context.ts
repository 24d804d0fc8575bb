import type { IncomingHttpHeaders } from "node:http";
import type { Logger } from "../../../common/logger.js";
import { validateHeaderName, validateHeaderValue } from "../../../common/node-http.js";
import type { ClientRequest } from "../../../server/service.js";
import type { Plugin } from "../../schema/plugin.js";
import type { BaseContext, SubgraphRequest } from "../types.js";

export type AnyContextFactory = (request: SubgraphRequest) => unknown;

/** A new object for every request, even if the factory always returns the same one. */
export async function requestContext(
  request: ClientRequest,
  base: BaseContext,
  factory: AnyContextFactory | undefined,
  plugins: readonly Plugin[] = [],
): Promise<object> {
  const userRequest = new UserRequest(request, base);
  const context = withBase(Object((await factory?.(userRequest)) ?? {}), base);
  for (const plugin of plugins) plugin.onRequest?.(userRequest, context);
  return context;
}

function withBase(own: object, base: BaseContext): object {
  if (Object.getPrototypeOf(own) === Object.prototype) return { ...base, ...own };
  // A copy of a class's instance would lack its private fields.
  return new Proxy(own, {
    get(target, name) {
      const value: unknown = Reflect.get(name in target ? target : base, name);
      const isMethod = typeof value === "function" && !Object.hasOwn(target, name);
      return isMethod && name !== "constructor" ? value.bind(target) : value;
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  });
}

class UserRequest implements SubgraphRequest {
  readonly requestId: string;
  readonly logger: Logger;
  readonly headers: IncomingHttpHeaders;
  readonly connectionParams: SubgraphRequest["connectionParams"];
  readonly #request: ClientRequest;
  #signal: AbortSignal | undefined;

  constructor(request: ClientRequest, { requestId, logger }: BaseContext) {
    this.requestId = requestId;
    this.logger = logger;
    this.headers = request.headers;
    this.connectionParams = request.connectionParams;
    this.#request = request;
  }

  get signal(): AbortSignal {
    if (!this.#signal) {
      const controller = new AbortController();
      this.#request.cancellation.add(() => controller.abort());
      this.#signal = controller.signal;
    }
    return this.#signal;
  }

  readonly addResponseHeader = (name: string, value: string): void => {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    this.#request.responseHeaders.push([name, value]);
  };
}
