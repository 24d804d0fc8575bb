import type { FragmentDefinitionNode, OperationDefinitionNode } from "graphql";
import type { SharedMemory } from "../memory/share.js";

/** A parsed, valid operation. It is cached, so it is shared between requests and never changed. */
export interface Operation {
  /** Unique in the process: a cheap key for whatever is derived from the operation. */
  readonly id: number;
  readonly kind: "query" | "mutation" | "subscription";
  readonly name: string | undefined;
  /** The whole document's text. */
  readonly text: string;
  readonly definition: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  /** The steps that validation took. Planning has the rest of the budget. */
  readonly validationWork: number;
  /** About the memory that the whole document takes. */
  readonly memory: SharedMemory;
  /** Whether the next request with this text gets this object. If not, keep nothing for it. */
  readonly isKept: boolean;
  /** Whether errors about it may suggest names from the schema. */
  readonly allowsSuggestions: boolean;
}
