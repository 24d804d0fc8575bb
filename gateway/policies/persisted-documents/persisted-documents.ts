import { createHash } from "node:crypto";
import { isJsonObject } from "../../../common/json.js";
import { Refusal } from "../../../server/refusal.js";
import type { ClientRequest } from "../../../server/service.js";
import { clientOf } from "../../../server/telemetry/client-of.js";
import { isHiveDocumentId } from "../../registry/hive-document-id.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import type { Store } from "../store/store.js";
import { followManifests } from "./follow-manifests.js";
import type { PersistedDocumentsConfig } from "./persisted-documents-config.js";
import { RegisteredDocuments } from "./registered-documents.js";

const SHA_256 = /^[0-9a-f]{64}$/;
const LONGEST_LOGGED_NAME = 100;

/** Sets `exchange.query` for a request that names its document, and keeps the allow-list. */
export async function createPersistedDocuments(
  config: PersistedDocumentsConfig,
  store: Store,
  context: PolicyContext,
): Promise<Policy> {
  const list = await followManifests(config, context);
  const apolloList = config.apollo
    ? await (await import("./follow-uplink.js")).followUplink(config, context)
    : undefined;
  const hive =
    config.hive &&
    new (await import("./hive-documents.js")).HiveDocuments(config.hive, config.backup, context);
  const registered = config.automatic ? new RegisteredDocuments(config, store, context) : undefined;

  function lookUp(exchange: Exchange, id: string): void | Promise<void> {
    const hash = id.replace(/^sha256:/, "");
    exchange.query =
      list().get(id) ??
      list().get(hash) ??
      apolloList?.().get(hash, clientOf(exchange.request).name) ??
      hive?.known(id) ??
      registered?.known(hash);
    if (exchange.query !== undefined) return;
    const fetching = isHiveDocumentId(id)
      ? hive?.fetch(id)
      : SHA_256.test(hash) && registered?.fetch(hash);
    if (!fetching) throw notFound(exchange.request, config);
    return fetching.then((text) => {
      if (text === undefined) throw notFound(exchange.request, config);
      exchange.query = text;
    });
  }

  function checkListed(exchange: Exchange, query: string): void {
    const listed = list().match(query) ?? apolloList?.().match(query);
    if (listed !== undefined) {
      if (config.allow_list) exchange.query = listed;
      return;
    }
    if (config.log_unlisted) {
      const { id: requestId, operationName } = exchange.request;
      const operation = operationName?.slice(0, LONGEST_LOGGED_NAME);
      context.logger.warn({ requestId, operation, sha256: sha256(query) }, "Unlisted document");
    }
    if (config.allow_list) {
      throw Refusal.of("QUERY_NOT_IN_SAFELIST", "Only persisted documents are allowed.", 403);
    }
  }

  const policy: Policy = {
    onRequest(exchange) {
      const { query, request } = exchange;
      if (query === undefined) {
        const id = request.documentId ?? hashIn(request);
        return id === undefined ? undefined : lookUp(exchange, id);
      }
      if (config.allow_list || config.log_unlisted) checkListed(exchange, query);
    },
  };

  // Not before the document has proved valid, so that junk takes no room.
  function register({ request }: Exchange): void | Promise<void> {
    const hash = request.query === undefined ? undefined : hashIn(request);
    if (hash === undefined || request.query === undefined) return;
    if (hash === sha256(request.query)) return registered?.add(hash, request.query);
    throw Refusal.of(
      "PERSISTED_QUERY_HASH_MISMATCH",
      "The hash is not the document's SHA-256.",
      400,
    );
  }
  return registered ? { ...policy, onOperation: register } : policy;
}

function hashIn({ extensions }: ClientRequest): string | undefined {
  const named = extensions?.persistedQuery;
  if (named === undefined || named === null) return undefined;
  if (isJsonObject(named) && named.version === 1 && typeof named.sha256Hash === "string") {
    return named.sha256Hash;
  }
  const message = '"extensions.persistedQuery" must have "version": 1 and a "sha256Hash".';
  throw Refusal.of("BAD_REQUEST", message, 400);
}

function notFound(request: ClientRequest, config: PersistedDocumentsConfig): Refusal {
  // A CDN must not keep this answer: the document may be there a moment later.
  request.responseHeaders.push(["cache-control", "no-store"]);
  if (config.allow_list || request.documentId !== undefined) {
    return Refusal.of("PERSISTED_QUERY_NOT_IN_LIST", "No persisted document has this id.", 404);
  }
  // Apollo Client goes by this message, and some versions stop sending hashes after a 400.
  return Refusal.of("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound", 200);
}

function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
