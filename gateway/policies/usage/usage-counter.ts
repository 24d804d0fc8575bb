import { type GraphQLSchema, Lexer, Source, TokenKind } from "graphql";
import { LRUCache } from "lru-cache";
import { remember } from "../../../common/remember.js";
import type { Operation } from "../../../server/document/operation.js";
import { lruReserve } from "../../../server/memory/lru-reserve.js";
import { fingerprint } from "../fingerprint.js";
import type { PolicyContext } from "../policy-context.js";
import type { Destination, Use } from "./destination.js";
import { signatureOf } from "./signature.js";

const MOST_BYTES = 16 * 1024 ** 2;
const OVERHEAD_BYTES = 500;

/** Each destination's form of one operation. */
type Entries = readonly unknown[];
type Waiting = [operation: Operation, schema: GraphQLSchema, use: Use];

/** Hands each use to the destinations, with their entries for its operation. */
export class UsageCounter {
  /** Bounded by itself, since a short operation may use thousands of input fields. */
  private readonly entries = new LRUCache<string, Entries>({
    maxSize: MOST_BYTES,
    sizeCalculation: (entries) => JSON.stringify(entries).length + OVERHEAD_BYTES,
  });
  /** Each operation's key in `entries`. An operation belongs to one schema. */
  private readonly keys = new WeakMap<Operation, string>();
  private readonly schemaNumbers = new WeakMap<GraphQLSchema, number>();
  private schemaCount = 0;
  private waiting: Waiting[] = [];

  constructor(
    private readonly destinations: readonly Destination[],
    private readonly context: Pick<PolicyContext, "logger" | "memory">,
  ) {
    context.memory.addReserve(lruReserve(this.entries));
  }

  /** A new operation is worked out in a later turn of the event loop, so its request goes first. */
  count(operation: Operation, schema: GraphQLSchema, use: Use): void {
    const key = this.keys.get(operation);
    const entries = key && this.entries.get(key);
    if (entries) this.handOn(entries, use);
    else if (this.waiting.push([operation, schema, use]) === 1) setImmediate(this.catchUp);
  }

  readonly catchUp = (): void => {
    const { waiting } = this;
    this.waiting = [];
    for (const [operation, schema, use] of waiting) {
      try {
        this.handOn(this.describe(operation, schema), use);
      } catch (err) {
        this.context.logger.error({ err }, "An operation's usage was not counted.");
      }
    }
  };

  private describe(operation: Operation, schema: GraphQLSchema): Entries {
    const number = remember(this.schemaNumbers, schema, () => ++this.schemaCount);
    const key = this.keys.get(operation) ?? fingerprint(`${number} ${shapeOf(operation)}`);
    if (operation.isKept) this.keys.set(operation, key);
    return remember<string, Entries>(this.entries, key, () => {
      const signature = signatureOf(operation, schema);
      return this.destinations.map((destination) => destination.describe(signature, schema));
    });
  }

  private handOn(entries: Entries, use: Use): void {
    const { destinations } = this;
    for (let index = 0; index < entries.length; index++) {
      destinations[index]?.count(entries[index], use);
    }
  }
}

/**
 * Equal for operations that differ only in their strings, numbers and layout. Some clients write
 * their values into the text, and so never send a document twice.
 */
function shapeOf({ name = "", text }: Operation): string {
  const lexer = new Lexer(new Source(text));
  let shape = name;
  for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
    shape += token.kind === TokenKind.NAME ? ` ${token.value}` : `,${token.kind}`;
  }
  return shape;
}
