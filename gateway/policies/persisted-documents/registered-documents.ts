import { LRUCache } from "lru-cache";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import type { PolicyContext } from "../policy-context.js";
import type { Cache, Store } from "../store/store.js";
import type { PersistedDocumentsConfig } from "./persisted-documents-config.js";

/** Any client can register, so one document may take only so much. A longer one still runs. */
const LONGEST_DOCUMENT = 256 * 1024;
const OVERHEAD_BYTES = 200;

/**
 * Documents that clients have registered, by SHA-256. A hash never changes its meaning, so each
 * process keeps its own copies and asks Redis only for those that it lacks.
 */
export class RegisteredDocuments {
  private readonly local: LRUCache<string, string>;
  private readonly shared: Cache | undefined;
  private readonly ttl: number;

  constructor(config: PersistedDocumentsConfig, store: Store, { memory }: PolicyContext) {
    this.ttl = Math.max(1, config.automatic_ttl);
    this.local = new LRUCache({
      maxSize: Math.max(1, config.automatic_max_size),
      sizeCalculation: (text) => Buffer.byteLength(text) + OVERHEAD_BYTES,
      ttl: this.ttl,
    });
    memory.addReserve(lruReserve(this.local));
    this.shared = store.shared ? store.cache("documents", config.automatic_max_size) : undefined;
  }

  known(hash: string): string | undefined {
    return this.local.get(hash);
  }

  async fetch(hash: string): Promise<string | undefined> {
    const [text] = (await this.shared?.getMany([hash])) ?? [];
    if (text !== undefined) this.local.set(hash, text);
    return text;
  }

  async add(hash: string, text: string): Promise<void> {
    if (text.length > LONGEST_DOCUMENT) return;
    this.local.set(hash, text);
    await this.shared?.setMany([{ key: hash, value: text, ttl: this.ttl }]);
  }
}
