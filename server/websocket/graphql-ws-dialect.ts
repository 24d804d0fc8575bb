import { GRAPHQL_TRANSPORT_WS_PROTOCOL, validateMessage } from "graphql-ws";
import { isJsonObject, stringifyJson } from "../../common/json.js";
import type { ClientMessage, Dialect } from "./dialect.js";

const SERVER_TYPES: ReadonlySet<string> = new Set(["connection_ack", "next", "error"]);

/**
 * graphql-transport-ws. The `graphql-ws` library checks the messages. Its server is not used,
 * because that parses and prints every payload, which loses digits, and cannot cancel a query that
 * is still running.
 */
export const GRAPHQL_WS_DIALECT: Dialect = {
  subprotocol: GRAPHQL_TRANSPORT_WS_PROTOCOL,
  next: "next",
  isLenient: false,
  read(message) {
    // The protocol demands a query, which a request for a persisted document does not have.
    if (isJsonObject(message) && message.type === "subscribe" && isJsonObject(message.payload)) {
      message.payload.query ??= "";
    }
    const valid = validateMessage(message);
    if (SERVER_TYPES.has(valid.type)) throw new Error("Only a server sends this type of message.");
    return valid as ClientMessage;
  },
  failure: ({ errors }) => [["error", stringifyJson(errors)]],
};
