/**
 * The tags by which entries are found again. Each starts with its subgraph's name.
 *
 * An entry has those of its type and its keys, those that the subgraph gave it, and one for each
 * type whose objects its selection holds. That last kind is by type and not by key, because a list
 * also changes when an object that was not in it does.
 */
import { remember } from "../../../common/remember.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import { fingerprint } from "../fingerprint.js";
import { DirectiveTags, type Tags } from "./directive-tags.js";
import { EntityKeys } from "./entity-keys.js";
import type { Representation } from "./entity-request.js";
import type { TopField } from "./query-outlines.js";

/** Every release has to spell these alike, since replicas of two may share a Redis. */
export const TAG = {
  subgraph: (subgraph: string): string => subgraph,
  type: (subgraph: string, type: string): string => `${subgraph}:${type}`,
  key: (subgraph: string, type: string, value: string): string =>
    `${subgraph}:${type}:${fingerprint(value)}`,
  /** Only for a type with several keys. */
  fetchedBy: (subgraph: string, type: string, key: string): string =>
    `${subgraph}:${type}:by:${fingerprint(key)}`,
  given: (subgraph: string, tag: string): string => `${subgraph}:#${fingerprint(tag)}`,
  entitiesHolding: (subgraph: string, type: string): string => `${subgraph}:entity>${type}`,
  rootsHolding: (subgraph: string, type: string): string => `${subgraph}:root>${type}`,
  /** Root fields with no entity and no tag, such as a count. Nothing says what they depend on. */
  opaqueRoots: (subgraph: string): string => `${subgraph}:root>*`,
};

export class EntityTags {
  readonly keys: EntityKeys;
  private readonly directives = new Map<string, DirectiveTags>();

  constructor(readonly supergraph: Supergraph) {
    this.keys = new EntityKeys(supergraph);
  }

  directivesOf(subgraph: string): DirectiveTags {
    return remember(this.directives, subgraph, () => new DirectiveTags(this.supergraph, subgraph));
  }

  /** Undefined if one of them cannot be made. */
  ofEntityEntry(
    subgraph: string,
    representation: Representation,
    holds: readonly string[],
    given: Tags,
  ): string[] | undefined {
    const type = representation.__typename;
    const values = this.keys.valuesIn(type, representation);
    const fetchedBy = this.keys.keysOf(type).length > 1 ? [...values.keys()] : [];
    const written = this.directivesOf(subgraph).ofEntity(type, representation);
    return complete(
      subgraph,
      [...written, ...given],
      [
        TAG.type(subgraph, type),
        ...[...values.values()].map((value) => TAG.key(subgraph, type, value)),
        ...fetchedBy.map((key) => TAG.fetchedBy(subgraph, type, key)),
        ...holds.map((held) => TAG.entitiesHolding(subgraph, held)),
      ],
    );
  }

  /** Undefined if one of them cannot be made. */
  ofRootEntry(
    subgraph: string,
    fields: readonly TopField[],
    variables: Record<string, unknown>,
    given: Tags,
  ): string[] | undefined {
    const directives = this.directivesOf(subgraph);
    const written = fields.flatMap(({ node }) => directives.ofRootField(node, variables));
    const isOpaque = ({ node, holds }: TopField): boolean =>
      !directives.isTagged(node.name.value) && !holds.some((type) => this.keys.has(type));
    return complete(
      subgraph,
      [...written, ...given],
      [
        TAG.type(subgraph, this.queryType),
        ...fields.flatMap(({ holds }) => holds.map((held) => TAG.rootsHolding(subgraph, held))),
        ...(fields.some(isOpaque) ? [TAG.opaqueRoots(subgraph)] : []),
      ],
    );
  }

  get queryType(): string {
    return this.supergraph.schema.getQueryType()?.name ?? "Query";
  }

  /** The types of the fields that may hold an object of this type. */
  holdersOf(name: string): string[] {
    const type = this.supergraph.types.get(name);
    const related = [type ?? [], type?.possibleTypes ?? []].flat();
    return [...new Set([name, ...related.flatMap(({ conditions }) => [...conditions])])];
  }
}

function complete(subgraph: string, given: Tags, own: readonly string[]): string[] | undefined {
  if (!given.every((tag) => tag !== undefined)) return undefined;
  const all = [TAG.subgraph(subgraph), ...own, ...given.map((tag) => TAG.given(subgraph, tag))];
  return [...new Set(all)];
}
