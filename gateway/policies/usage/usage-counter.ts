import { type GraphQLSchema, Lexer, Source, TokenKind } from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "../../../common/logger.js";
import { remember } from "../../../common/remember.js";
import type { Operation } from "../../../server/document/operation.js";
import { fingerprint } from "../fingerprint.js";
import type { Destination, Use } from "./destination.js";
import { signatureOf } from "./signature.js";

const MOST_SHAPES = 300;
/** The entries of a longer document are too large to keep for a request that may never come. */
const LONGEST_SHAPE = 8192;

type Waiting = [operation: Operation, schema: GraphQLSchema, use: Use];

/** Hands each use to the destinations, with their entries for its operation. */
export class UsageCounter {
  /** An operation belongs to one schema, so a reload leaves nothing stale here. */
  private readonly entries = new WeakMap<Operation, readonly unknown[]>();
  /** For clients that write values into the text, and so never send a document twice. */
  private readonly byShape = new WeakMap<GraphQLSchema, LRUCache<string, readonly unknown[]>>();
  private waiting: Waiting[] = [];

  constructor(
    private readonly destinations: readonly Destination[],
    private readonly logger: Logger,
  ) {}

  /** A new operation is worked out in a later turn of the event loop, so its request goes first. */
  count(operation: Operation, schema: GraphQLSchema, use: Use): void {
    const entries = this.entries.get(operation);
    if (entries) this.handOn(entries, use);
    else if (this.waiting.push([operation, schema, use]) === 1) setImmediate(this.catchUp);
  }

  readonly catchUp = (): void => {
    const { waiting } = this;
    this.waiting = [];
    for (const [operation, schema, use] of waiting) {
      try {
        this.handOn(this.entries.get(operation) ?? this.describe(operation, schema), use);
      } catch (err) {
        this.logger.error({ err }, "An operation's usage was not counted.");
      }
    }
  };

  private describe(operation: Operation, schema: GraphQLSchema): readonly unknown[] {
    const workOut = (): unknown[] => {
      const signature = signatureOf(operation, schema);
      return this.destinations.map((destination) => destination.describe(signature, schema));
    };
    const shapes = remember(this.byShape, schema, () => new LRUCache({ max: MOST_SHAPES }));
    const entries =
      operation.text.length > LONGEST_SHAPE
        ? workOut()
        : remember<string, readonly unknown[]>(shapes, shapeOf(operation), workOut);
    if (operation.isKept) this.entries.set(operation, entries);
    return entries;
  }

  private handOn(entries: readonly unknown[], use: Use): void {
    const { destinations } = this;
    for (let index = 0; index < entries.length; index++) {
      destinations[index]?.count(entries[index], use);
    }
  }
}

/** Equal for operations that differ only in their strings, numbers and layout. */
function shapeOf({ name = "", text }: Operation): string {
  const lexer = new Lexer(new Source(text));
  let shape = name;
  for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
    shape += token.kind === TokenKind.NAME ? ` ${token.value}` : `,${token.kind}`;
  }
  return fingerprint(shape);
}
