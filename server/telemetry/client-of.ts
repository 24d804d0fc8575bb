import { isJsonObject } from "../../common/json.js";
import type { ClientRequest } from "../service.js";

/** An application, as it names itself. Nothing vouches for that. Either part may be empty. */
export interface Client {
  readonly name: string;
  readonly version: string;
}

export const UNNAMED: Client = { name: "", version: "" };

const LONGEST = 64;
const LONGEST_ID = 300;
const PLAIN = /^[ -~]{0,64}$/;

type Naming = Pick<ClientRequest, "headers"> &
  Partial<Pick<ClientRequest, "documentId" | "connectionParams">>;

/** By Apollo's or Hive's headers, a WebSocket's `client`, or the id of a document in Hive. */
export function clientOf({ headers, connectionParams, documentId }: Naming): Client {
  const name =
    headers["apollographql-client-name"] ??
    headers["graphql-client-name"] ??
    headers["x-graphql-client-name"];
  if (name) {
    const version =
      headers["apollographql-client-version"] ??
      headers["graphql-client-version"] ??
      headers["x-graphql-client-version"];
    return named(name, version);
  }
  const own = connectionParams?.client;
  if (isJsonObject(own)) return named(own.name, own.version);
  const parts = documentId && documentId.length <= LONGEST_ID ? documentId.split("~") : [];
  return parts.length === 3 ? named(parts[0], parts[1]) : UNNAMED;
}

function named(name: unknown, version: unknown): Client {
  return { name: printable(name), version: printable(version) };
}

/** It ends up in terminals and CI logs. */
function printable(text: unknown): string {
  if (typeof text !== "string") return "";
  if (PLAIN.test(text)) return text;
  // Joined anew, since a slice would keep all of a long text in memory.
  return [...text.slice(0, LONGEST).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, "")].join("");
}
