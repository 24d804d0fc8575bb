import type { GraphQLSchema } from "graphql";
import type { Logger } from "../../../common/logger.js";
import type { Operation } from "../../../server/document/operation.js";
import type { Destination, Use } from "./destination.js";
import { signatureOf } from "./signature.js";

type Waiting = [operation: Operation, schema: GraphQLSchema, use: Use];

/** Hands each use to the destinations, with their entries for its operation. */
export class UsageCounter {
  /** An operation belongs to one schema, so a reload leaves nothing stale here. */
  private readonly entries = new WeakMap<Operation, readonly unknown[]>();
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

  private describe(operation: Operation, schema: GraphQLSchema): unknown[] {
    const signature = signatureOf(operation, schema);
    const entries = this.destinations.map((destination) => destination.describe(signature, schema));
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
