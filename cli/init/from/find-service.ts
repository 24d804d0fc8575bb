import { parse } from "graphql";
import { stringify } from "yaml";
import { createLogger } from "../../../common/logger.js";
import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import { readText } from "../../../common/read-text.js";
import { introspect } from "../../../subgraph-kit/sources/graphql/introspect.js";
import { readSdl } from "../../../subgraph-kit/sources/graphql/read-sdl.js";
import { OpenapiDocument } from "../../../subgraph-kit/sources/openapi/document/read-document.js";
import { withoutServers } from "../../../subgraph-kit/sources/openapi/document/without-servers.js";
import { loadSchema } from "../../../subgraph-kit/sources/openapi/load-schema.js";
import { Address, httpUrl } from "../../../subgraph-kit/sources/services/address.js";
import { Connection } from "../../../subgraph-kit/sources/services/connection.js";
import type { ServiceSchema } from "../../../subgraph-kit/sources/services/service.js";
import { graphqlServiceSchema } from "../../../subgraph-kit/sources/services/service-config.js";
import { showsWideIntegers } from "./shows-wide-integers.js";

export interface FoundService extends ServiceSchema {
  readonly kind: "graphql" | "openapi";
  /** Its SDL or its document, to keep with the subgraph. */
  readonly text: string;
  readonly wideIntegers?: boolean;
}

/** Stands for a URL in messages, since any part of one may be a secret. */
const THE_URL = "--from";

/** Reads a GraphQL endpoint, or an SDL file or OpenAPI document from a path or a URL. */
export async function findService(from: string): Promise<FoundService> {
  const url = httpUrl(from);
  if (url) return fromUrl(url);
  // Taken for a path, a connection string would be printed with its password.
  if (/:\/\/|:[^\\/]*@|\b(password|pwd)\s*=/i.test(from)) {
    throw new InputError({
      message: "--from takes a file, or a valid http, https or postgres URL.",
    });
  }
  const text = await readText(from);
  const isDocument = /\.(json|ya?ml)$/i.test(from) || looksLikeOpenapi(text);
  return isDocument ? fromDocument(text, from) : fromSdl(text, from);
}

async function fromUrl(url: URL): Promise<FoundService> {
  const connection = new Connection(
    THE_URL,
    new Address(url),
    graphqlServiceSchema.parse({ url: "" }),
  );
  const caller = { headers: {}, logger: createLogger("silent") };
  try {
    const headers = { accept: "application/json, application/yaml, text/plain, */*;q=0.1" };
    const { status, text } = await connection.send(
      { method: "GET", headers, isSafe: true },
      caller,
    );
    if (status === 200 && looksLikeOpenapi(text)) return fromDocument(text, THE_URL);
    if (status === 200 && looksLikeSdl(text)) return fromSdl(text, THE_URL);
    return fromSdl(await introspect(connection, caller), THE_URL);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = messageOf(error).replace(`The service "${THE_URL}"`, "It");
    throw new InputError({
      message:
        `The URL gives no OpenAPI document and no GraphQL schema. ${reason} ` +
        "If it needs a header, save its document or its SDL, and give --from that file.",
    });
  } finally {
    await connection.close();
  }
}

function fromSdl(text: string, file: string): FoundService {
  return {
    kind: "graphql",
    text,
    schema: readSdl(text, file),
    unsupported: [],
    hasSubscriptions: true,
  };
}

function fromDocument(text: string, file: string): FoundService {
  const document = new OpenapiDocument(text, file);
  const saved = stringify(withoutServers(document.root), { lineWidth: 0 });
  const wideIntegers = showsWideIntegers(document.root);
  return { kind: "openapi", text: saved, wideIntegers, ...loadSchema(document, { wideIntegers }) };
}

function looksLikeOpenapi(text: string): boolean {
  return /(^|[{,])\s*["']?(openapi|swagger)["']?\s*:\s*["']?\d/m.test(text) && !looksLikeSdl(text);
}

function looksLikeSdl(text: string): boolean {
  try {
    return parse(text).definitions.some(({ kind }) => kind === "ObjectTypeDefinition");
  } catch {
    return false;
  }
}
