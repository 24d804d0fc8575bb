import { hash } from "node:crypto";
import { rm } from "node:fs/promises";
import { LRUCache } from "lru-cache";
import { remember } from "../../../common/remember.js";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import { Refusal } from "../../../server/refusal.js";
import { bodyOf, fetchWithSecrets, reasonOf } from "../../lifecycle/reload/fetch-with-secrets.js";
import { Backup } from "../../registry/backup.js";
import { Endpoints } from "../../registry/endpoints.js";
import type { PolicyContext } from "../policy-context.js";
import type { HiveDocumentsConfig } from "./persisted-documents-config.js";

const CACHE_BYTES = 32 * 1024 ** 2;
const OVERHEAD_BYTES = 400;
const MOST_UNKNOWN_IDS = 1000;
const LARGEST_MB = 2;
/** A request waits for this, so it is shorter than a poll's. */
const TIMEOUT_MS = 3000;
/** Any client can make up ids. */
const MOST_LOOKUPS = 100;
/** A document never changes, but its app deployment may be retired. */
const RECHECK_MS = 300_000;
const UNKNOWN_MS = 10_000;

/** The documents of Hive's app deployments. Each is fetched from the CDN when it is first named. */
export class HiveDocuments {
  private readonly documents = new LRUCache<string, { text: string; checkedAt: number }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ text }) => text.length + OVERHEAD_BYTES,
  });
  private readonly unknown = new LRUCache<string, true>({ max: MOST_UNKNOWN_IDS, ttl: UNKNOWN_MS });
  private readonly lookups = new Map<string, Promise<string | undefined>>();
  private readonly endpoints: Endpoints<string>;
  private isFailing = false;

  constructor(
    private readonly config: HiveDocumentsConfig,
    private readonly backupFolder: string | undefined,
    private readonly context: PolicyContext,
  ) {
    this.endpoints = new Endpoints(config.endpoints.map((url) => url.replace(/\/+$/, "")));
    context.memory.addReserve(lruReserve(this.documents));
  }

  /** One that is old is given all the same, and checked behind the request. */
  known(id: string): string | undefined {
    const entry = this.documents.get(id);
    if (entry && performance.now() - entry.checkedAt > RECHECK_MS) {
      entry.checkedAt = performance.now();
      this.fetch(id).catch(() => undefined);
    }
    return entry?.text;
  }

  /** Resolves to nothing if Hive has no such document. Rejects with a `Refusal` if it cannot say. */
  async fetch(id: string): Promise<string | undefined> {
    if (this.unknown.has(id)) return undefined;
    // While the CDN is down, no request waits for it if there is a copy.
    const copy = this.isFailing ? await this.copyOf(id) : undefined;
    if (copy === undefined) return this.lookUpOnce(id);
    this.keep(id, copy);
    this.lookUpOnce(id).catch(() => undefined);
    return copy;
  }

  private async lookUpOnce(id: string): Promise<string | undefined> {
    return remember(this.lookups, id, () => {
      if (this.lookups.size >= MOST_LOOKUPS) throw unavailable();
      return this.lookUp(id).finally(() => this.lookups.delete(id));
    });
  }

  private async lookUp(id: string): Promise<string | undefined> {
    const backup = this.backupOf(id);
    let text: string | undefined;
    try {
      text = await this.endpoints.ask((endpoint) => this.download(endpoint, id));
      this.isFailing = false;
      if (text === undefined)
        await (backup && rm(backup.file, { force: true }).catch(() => undefined));
      else if (!this.documents.has(id)) backup?.save(text);
    } catch (error) {
      const reason = reasonOf(error);
      if (!this.isFailing) this.context.logger.warn({ reason }, "Hive's CDN gives no documents");
      this.isFailing = true;
      text = await this.copyOf(id);
      if (text === undefined) throw unavailable();
    }
    if (text === undefined) {
      this.documents.delete(id);
      this.unknown.set(id, true);
    } else this.keep(id, text);
    return text;
  }

  private keep(id: string, text: string): void {
    this.documents.set(id, { text, checkedAt: performance.now() });
  }

  private async download(endpoint: string, id: string): Promise<string | undefined> {
    const response = await fetchWithSecrets(
      new URL(`${endpoint}/apps/${id.replaceAll("~", "/")}`),
      { "x-hive-cdn-key": this.config.key },
      { headers: {}, signal: AbortSignal.timeout(TIMEOUT_MS), keepsTls: true },
    );
    const body = await bodyOf(response, LARGEST_MB);
    if (response.status === 404) return undefined;
    if (response.status !== 200) throw new Error(`HTTP status ${response.status}`);
    return body.toString();
  }

  private async copyOf(id: string): Promise<string | undefined> {
    return this.backupOf(id)
      ?.read()
      .catch(() => undefined);
  }

  private backupOf(id: string): Backup | undefined {
    if (!this.backupFolder) return undefined;
    const { logger, resolvePath } = this.context;
    const file = resolvePath(`${this.backupFolder}/hive/${hash("sha256", id)}.graphql`);
    return new Backup(file, `${id} at ${this.config.endpoints[0]}`, logger);
  }
}

function unavailable(): Refusal {
  const message = "Persisted documents cannot be looked up at the moment.";
  return Refusal.of("PERSISTED_QUERY_UNAVAILABLE", message, 503);
}
