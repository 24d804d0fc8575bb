import { isJsonObject, parseJsonAsWritten, stringifyJson } from "../../../common/json.js";
import { remember } from "../../../common/remember.js";
import type { EntityBatch } from "../../executor/send-fetch.js";
import type { UpstreamRequest } from "../../upstream/upstream-request.js";
import { fingerprint, headersText } from "../fingerprint.js";
import type { StoredEntity } from "./stored-entity.js";

/** The planner writes every string on one line, with escapes. */
const STRING_OR_VARIABLE = /"[^"\\]*(?:\\.[^"\\]*)*"|\$(\w+)/gs;

export type Representation = Record<string, unknown> & { readonly __typename: string };

/** One position of an `_entities` list. */
export interface WantedEntity {
  readonly representation: Representation;
  /** Absent when the type is not cached. */
  readonly cacheKey: string | undefined;
  stored: StoredEntity | undefined;
}

export interface WantedBatch {
  readonly batch: EntityBatch;
  readonly entities: readonly WantedEntity[];
}

/** A subgraph request, taken apart into the entities that it asks for. */
export class EntityRequest {
  readonly batches: readonly WantedBatch[];
  private readonly body: { variables: Record<string, unknown> };

  /** @param graph Tells one supergraph from another. */
  constructor(
    private readonly request: UpstreamRequest,
    graph: string,
    isCached: (type: string) => boolean,
  ) {
    this.body = parseJsonAsWritten(request.body.toString()) as typeof this.body;
    const { variables } = this.body;
    const circumstances = fingerprint(
      `${graph} ${request.subgraph} ${headersText(request.headers)}`,
    );
    const fill = variableFiller(variables);
    this.batches = request.batches.map((batch) => {
      const scope = fingerprint(circumstances + fill(batch.selection));
      const entities = representationsIn(variables[batch.variable]).map((representation) => ({
        representation,
        cacheKey: isCached(representation.__typename)
          ? fingerprint(scope + stringifyJson(representation))
          : undefined,
        stored: undefined,
      }));
      return { batch, entities };
    });
  }

  /** The same request, without the entities that are stored. */
  forMissing(): UpstreamRequest {
    const lists = this.batches.map(({ batch, entities }) => ({
      batch,
      list: entities.filter(({ stored }) => !stored).map((entity) => entity.representation),
    }));
    const variables = {
      ...this.body.variables,
      ...Object.fromEntries(lists.map(({ batch, list }) => [batch.variable, list])),
    };
    return {
      ...this.request,
      body: Buffer.from(stringifyJson({ ...this.body, variables })),
      batches: lists.map(({ batch, list }) => ({ ...batch, sent: list.length })),
    };
  }
}

/**
 * Puts a stand-in for its value in the place of each variable of a selection. Then neither its name
 * nor the variables of other lists count, and under `@fromContext` both differ between requests.
 */
function variableFiller(variables: Record<string, unknown>): (selection: string) => string {
  const standIns = new Map<string, string>();
  return (selection) =>
    selection.replace(STRING_OR_VARIABLE, (text, name: string | undefined) =>
      name !== undefined && Object.hasOwn(variables, name)
        ? remember(standIns, name, () => `<${fingerprint(stringifyJson(variables[name]))}>`)
        : text,
    );
}

function representationsIn(list: unknown): Representation[] {
  return Array.isArray(list) && list.every(isJsonObject) ? (list as Representation[]) : [];
}
