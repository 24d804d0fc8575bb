import type { GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import { lruReserve } from "../memory/lru-reserve.js";
import { type Memory, type SharingMemory, UNCOUNTED } from "../memory/memory-account.js";
import { SharedMemory } from "../memory/share.js";
import { Refusal } from "../refusal.js";
import type { Operation } from "./operation.js";
import { parseDocument, parsingBytes } from "./parse-document.js";
import { type DocumentOptions, validateDocument } from "./validate-document.js";
import { withoutSuggestions } from "./without-suggestions.js";

const CACHE_BYTES = 32 * 1024 * 1024;
const CACHE_ENTRIES = 1000;
/** The share of the cache that documents may fill at first sight. */
const OPEN_SHARE = 0.2;
const SEEN_ONCE_CHARACTERS = 2 * 1024 * 1024;

let lastId = 0;

/** Turns the text of requests into valid operations of one schema, and remembers them. */
export class OperationReader {
  // Keyed by the text itself: the engine's own string hash is cheaper than any digest.
  private readonly documents = new LRUCache<string, readonly Operation[]>({
    max: CACHE_ENTRIES,
    maxSize: CACHE_BYTES,
  });
  private readonly seenOnce = new LRUCache<string, true>({
    max: CACHE_ENTRIES,
    maxSize: SEEN_ONCE_CHARACTERS,
  });
  readonly reserves = [lruReserve(this.documents), lruReserve(this.seenOnce)];

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly options: DocumentOptions,
  ) {}

  /** Throws a `Refusal`. */
  read(
    text: string | undefined,
    operationName: string | undefined,
    memory: SharingMemory = UNCOUNTED,
  ): Operation {
    if (text === undefined) {
      // Apollo's clients know this message, and send the text on their next try.
      throw Refusal.of("PERSISTED_QUERY_NOT_SUPPORTED", "PersistedQueryNotSupported");
    }
    const operations = this.documents.get(text) ?? this.add(text, memory);
    for (const operation of operations) {
      const wanted = operationName ? operation.name === operationName : operations.length === 1;
      if (!wanted) continue;
      memory.share(operation.memory);
      return operation;
    }
    const message = operationName
      ? `Unknown operation named "${operationName}".`
      : "Must provide operation name if query contains multiple operations.";
    throw Refusal.of("OPERATION_RESOLUTION_FAILURE", message);
  }

  private add(text: string, memory: Memory): readonly Operation[] {
    const { limits, introspection } = this.options;
    const parsing = parsingBytes(text, limits);
    memory.take(parsing);
    try {
      const parsed = parseDocument(text, limits);
      const { operations, fragments, work } = validateDocument(this.schema, parsed, this.options);
      const isKept = this.admits(text, parsed.bytes);
      const shared = new SharedMemory(parsed.bytes);
      const valid = operations.map(
        (definition): Operation => ({
          id: ++lastId,
          kind: definition.operation,
          name: definition.name?.value,
          text,
          definition,
          fragments,
          validationWork: work,
          memory: shared,
          isKept,
          allowsSuggestions: introspection,
        }),
      );
      if (isKept) this.documents.set(text, valid, { size: parsed.bytes });
      return valid;
    } catch (error) {
      throw error instanceof Refusal && !introspection ? withoutSuggestions(error) : error;
    } finally {
      memory.give(parsing);
    }
  }

  /**
   * Past its open share, the cache takes a document only when it comes again. Those that never do
   * cannot push others out, and die young: keeping them made garbage collection half the cost
   * of reading them.
   */
  private admits(text: string, size: number): boolean {
    const { documents, seenOnce } = this;
    const fits =
      documents.size < OPEN_SHARE * CACHE_ENTRIES &&
      documents.calculatedSize + size <= OPEN_SHARE * CACHE_BYTES;
    if (fits || seenOnce.delete(text)) return size <= CACHE_BYTES;
    seenOnce.set(text, true, { size: text.length });
    return false;
  }
}
