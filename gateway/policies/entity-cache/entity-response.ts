import { isJsonObject, parseJsonAsWritten, stringifyJson } from "../../../common/json.js";
import type { SubgraphResponse } from "../../executor/send-fetch.js";
import type { Tags } from "./directive-tags.js";
import type { WantedBatch, WantedEntity } from "./entity-request.js";
import { entityTagsIn } from "./extension-tags.js";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** The answer when every entity is stored. */
export function bodyFromCache(batches: readonly WantedBatch[]): Buffer {
  const lists = batches.map(({ batch, entities }) => {
    const items = entities.map(({ stored }) => stored?.json);
    return `${JSON.stringify(batch.responseKey)}:[${items.join()}]`;
  });
  return Buffer.from(`{"data":{${lists.join()}}}`);
}

/** A subgraph's answer for the missing entities, matched with the positions that they came from. */
export class EntityResponse {
  private readonly fetched = new Map<WantedEntity, unknown>();
  private readonly failed = new Set<WantedEntity>();
  /** False once there is a fault that cannot be pinned on one entity. */
  private trusted: boolean;
  private readonly body: Record<string, unknown> | undefined;

  constructor(
    private readonly batches: readonly WantedBatch[],
    private readonly response: SubgraphResponse,
  ) {
    this.body = parseObject(response.body);
    const errors = this.body?.errors ?? [];
    this.trusted = response.status === 200 && Array.isArray(errors);
    const missing = new Map(batches.map((each) => [each.batch.responseKey, missingIn(each)]));
    for (const [responseKey, positions] of missing) this.match(responseKey, positions);
    if (Array.isArray(errors)) for (const error of errors) this.place(error, missing);
  }

  /** The entities that arrived whole. */
  *sound(): Iterable<SoundEntity> {
    if (!this.trusted) return;
    const lists = this.batches.map(missingIn);
    const tagsAt = entityTagsIn(
      this.body,
      lists.map(({ length }) => length),
    );
    for (const [at, { batch }] of this.batches.entries()) {
      for (const [index, { entity }] of lists[at]?.entries() ?? []) {
        const value = this.fetched.get(entity);
        if (!isJsonObject(value) || this.failed.has(entity)) continue;
        yield {
          entity,
          responseKey: batch.responseKey,
          json: stringifyJson(value),
          tags: tagsAt(index),
        };
      }
    }
  }

  /** What the subgraph would have answered to the whole request. */
  mergedBody(): SubgraphResponse["body"] {
    if (!this.body) return this.response.body;
    const { data, ...rest } = this.body;
    let text = stringifyJson(this.body);
    if (isJsonObject(data)) {
      const lists = this.batches.map((each) => this.listText(each, data));
      const members = [`"data":{${lists.join()}}`, stringifyJson(rest).slice(1, -1)];
      text = `{${members.filter(Boolean).join()}}`;
    }
    return Buffer.from(text);
  }

  private match(responseKey: string, missing: readonly Position[]): void {
    const data = this.body?.data;
    const list = isJsonObject(data) ? data[responseKey] : undefined;
    if (!Array.isArray(list) || list.length !== missing.length) return;
    for (const [index, { entity }] of missing.entries()) this.fetched.set(entity, list[index]);
  }

  /** Moves an error from its index among the missing entities to its index among all. */
  private place(error: unknown, missing: ReadonlyMap<unknown, readonly Position[]>): void {
    const path: unknown[] = isJsonObject(error) && Array.isArray(error.path) ? error.path : [];
    const [responseKey, index] = path;
    const position = typeof index === "number" ? missing.get(responseKey)?.[index] : undefined;
    if (position) {
      this.failed.add(position.entity);
      path[1] = position.index;
    } else {
      this.trusted = false;
      // An index past the entities that were sent would point at a stored one.
      if (!Number.isNaN(Number(index))) path.splice(1);
    }
  }

  private listText({ batch, entities }: WantedBatch, data: Record<string, unknown>): string {
    const name = JSON.stringify(batch.responseKey);
    if (entities.every((entity) => entity.stored || this.fetched.has(entity))) {
      const items = entities.map(
        (entity) => entity.stored?.json ?? stringifyJson(this.fetched.get(entity)),
      );
      return `${name}:[${items.join()}]`;
    }
    // A list of the wrong length must stay wrong, even if it happens to fit the whole request.
    const list = data[batch.responseKey] ?? null;
    const fits = Array.isArray(list) && list.length === entities.length;
    return `${name}:${stringifyJson(fits ? [] : list)}`;
  }
}

interface SoundEntity {
  readonly entity: WantedEntity;
  readonly responseKey: string;
  readonly json: string;
  /** From the response's `extensions`. */
  readonly tags: Tags;
}

interface Position {
  readonly entity: WantedEntity;
  readonly index: number;
}

function missingIn({ entities }: WantedBatch): Position[] {
  return entities.flatMap((entity, index) => (entity.stored ? [] : { entity, index }));
}

/** Nothing for a broken body, which the executor will report. */
export function parseObject(body: Uint8Array): Record<string, unknown> | undefined {
  try {
    const value = parseJsonAsWritten(utf8.decode(body));
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
