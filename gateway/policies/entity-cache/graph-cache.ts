import type { Supergraph } from "../../supergraph/supergraph.js";
import type { CountLookups } from "../count-lookups.js";
import type { Cache } from "../store/store.js";
import type { EntityTags } from "./entity-tags.js";
import type { QueryOutlines } from "./query-outlines.js";

/** What all of one supergraph's subgraphs have in common. */
export interface GraphCache {
  /** Part of every key: what one supergraph stored, another does not read. */
  readonly id: string;
  readonly supergraph: Supergraph;
  readonly tags: EntityTags;
  readonly outlines: QueryOutlines;
  readonly cache: Cache;
  readonly count: CountLookups | undefined;
}
