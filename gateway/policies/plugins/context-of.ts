import { isJsonObject } from "../../../common/json.js";
import type { Logger } from "../../../common/logger.js";
import { validateHeaderName, validateHeaderValue } from "../../../common/node-http.js";
import { Refusal } from "../../../server/refusal.js";
import { isForwardable } from "../../upstream/headers/header-names.js";
import type { Exchange } from "../policy.js";
import type { PluginContext } from "./gateway-plugin.js";

const contexts = new WeakMap<Exchange, PluginContext>();

/** What plugins see of an exchange. */
export function contextOf(exchange: Exchange): PluginContext {
  let context = contexts.get(exchange);
  if (!context) {
    context = createContext(exchange);
    contexts.set(exchange, context);
  }
  return context;
}

/** Throws for a header that would break the message which carries it. */
export function checkHeader(name: string, value: string): void {
  validateHeaderName(name);
  validateHeaderValue(name, value);
  if (!isForwardable(name)) throw new Error(`The gateway writes the header "${name}" itself.`);
}

function createContext(exchange: Exchange): PluginContext {
  const { id, headers, address, connectionParams, responseHeaders } = exchange.request;
  let logger: Logger | undefined;
  return {
    requestId: id,
    headers,
    address,
    connectionParams,
    state: {},
    get claims() {
      return exchange.claims;
    },
    set claims(claims) {
      if (claims instanceof Promise) throw new TypeError('"claims" is a promise. Await it first.');
      // A session lookup that finds nothing gives null or false, which must not pass for a user.
      exchange.claims = isJsonObject(claims) ? claims : undefined;
      exchange.claimSources = undefined;
    },
    get logger() {
      logger ??= exchange.logger.child({ requestId: id });
      return logger;
    },
    addResponseHeader(name, value) {
      checkHeader(name.toLowerCase(), value);
      // A shadow's hooks run after the end, when the answer may still wait for the rest of its batch.
      if (!exchange.isEnded) responseHeaders.push([name.toLowerCase(), value]);
    },
    refuse({ code, message, status = 403 }) {
      throw Refusal.of(code, message, status);
    },
  };
}
