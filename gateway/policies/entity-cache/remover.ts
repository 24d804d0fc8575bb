import type { Logger } from "../../../common/logger.js";
import { messageOf } from "../../../common/message-of.js";
import { everyWorker } from "../../lifecycle/workers/every-worker.js";
import type { Cache } from "../store/store.js";
import { TAG } from "./entity-tags.js";
import type { Target } from "./targets.js";

const RETRY_MS = 250;
/** Past this many tags, emptying the cache is quicker than removing each, and takes no memory. */
const MOST_TAGS = 5000;

/** Removes entries by their tags, in every process that has them. */
export class Remover {
  /** Resolves to the number of entries removed. Rejects if some may remain. */
  readonly remove: (tags: string[]) => Promise<number>;
  /** Those that could not be removed yet. */
  private owed = new Set<string>();
  private retrying: NodeJS.Timeout | undefined;
  private isClosed = false;

  /** @param subgraphs Those that are cached. */
  constructor(
    readonly subgraphs: readonly string[],
    { cache, isShared }: { cache: Cache; isShared: boolean },
    private readonly logger: Logger,
  ) {
    const removeHere = (tags: string[]): Promise<number> => cache.invalidate(tags);
    this.remove = isShared ? removeHere : summed(everyWorker("entity_cache", removeHere));
  }

  /** While it is, the cache may hold what a mutation has changed. */
  get isBehind(): boolean {
    return this.retrying !== undefined;
  }

  subgraphsOf({ subgraphs }: Target): readonly string[] {
    return this.subgraphs.filter((name) => subgraphs?.includes(name) ?? true);
  }

  /** Never rejects. If Redis or a worker does not answer, it keeps trying after it has resolved. */
  async removeOrRetry(tags: Iterable<string>): Promise<void> {
    const distinct = this.bounded(tags);
    try {
      await this.remove([...distinct]);
    } catch (error) {
      this.owed = this.bounded([...this.owed, ...distinct]);
      if (this.isBehind || this.isClosed) return;
      const message =
        "What a mutation changed is still cached. The cache is off here until it is removed.";
      this.logger.warn({ reason: messageOf(error) }, message);
      this.retryLater();
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retrying);
    if (this.owed.size === 0) return;
    await this.remove([...this.bounded(this.owed)]).catch(() => {
      this.logger.error('What mutations changed is still cached. Call "/cache/invalidate".');
    });
  }

  private retryLater(): void {
    this.retrying = setTimeout(() => void this.retry(), RETRY_MS).unref();
  }

  private async retry(): Promise<void> {
    const tried = this.owed;
    const isRemoved = await this.remove([...tried]).then(
      () => true,
      () => false,
    );
    // Each failure makes a new set, so this one has nothing that came meanwhile.
    if (isRemoved && this.owed === tried) {
      this.owed = new Set();
      this.retrying = undefined;
      this.logger.info("What mutations changed is removed, and the cache is on again.");
    } else if (!this.isClosed) this.retryLater();
  }

  private bounded(tags: Iterable<string>): Set<string> {
    const distinct = new Set(tags);
    return distinct.size > MOST_TAGS ? new Set(this.subgraphs.map(TAG.subgraph)) : distinct;
  }
}

function summed(inEach: (tags: string[]) => Promise<number[]>): Remover["remove"] {
  return async (tags) => (await inEach(tags)).reduce((sum, count) => sum + count, 0);
}
