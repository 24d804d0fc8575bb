import {
  type FieldNode,
  type GraphQLLeafType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  getNamedType,
  isAbstractType,
} from "graphql";
import { stringifyJson } from "../../../../common/json.js";
import { asError } from "../../../runtime/errors.js";
import type { Key } from "../../../schema/entity.js";
import type { FinderStep, ServiceFinder } from "../schema/read-finders.js";
import type { Caller } from "../service.js";
import { ask } from "./ask.js";
import { type Fetched, isFetched, valueIn } from "./fetched.js";
import { finderArguments, isAccepted, type ServiceKey } from "./finder-arguments.js";
import { type Found, fromEntity, Lost, matchKeys, OWN_STEP } from "./match-keys.js";
import { type Pick, Selection } from "./selection.js";
import type { Selector } from "./selector.js";
import type { Supplier } from "./supplier.js";
import { leafToService, textOf } from "./values.js";

type Values = Readonly<Record<string, unknown>>;

interface Search {
  readonly entities: Selection;
  readonly caller: Caller;
  splitsLeft: number;
}

/** Enough to single out a bad entity among thousands, but no flood when all of them are bad. */
const MOST_SPLITS = 16;

/** Finds the entities of one type in one service by one key. */
export class EntityLookup {
  constructor(
    readonly supplier: Supplier,
    readonly type: GraphQLObjectType,
    readonly key: Key,
    readonly finder: ServiceFinder,
  ) {}

  /** One result for each of `objects`, which hold the key's fields. */
  async find(
    objects: readonly Values[],
    fields: Iterable<readonly FieldNode[]>,
    selector: Selector,
    caller: Caller,
  ): Promise<Found[]> {
    const entities = this.select(selector.picks(this.type, fields, [this.key.fields]));
    const search = { entities, caller, splitsLeft: MOST_SPLITS };
    const keys = objects.map((object) => this.keyOf(object));
    const distinct = [...new Map(keys.map((key) => [identityOf(key), key])).values()].filter(
      (key) => isAccepted(this.finder.steps, key),
    );
    const size = this.supplier.exposed.entry.config.max_batch_size;
    const found = await this.findInBatches(distinct, size, search);
    const byKey = new Map(distinct.map((key, index) => [identityOf(key), found[index]]));
    return keys.map((key) => byKey.get(identityOf(key)) ?? null);
  }

  private select(picks: readonly Pick[]): Selection {
    const type = getNamedType(this.finder.steps.at(-1)?.field.type) as GraphQLNamedType;
    const selection = new Selection(type);
    // A field such as `node` may give another type for a key, which is then not found.
    const { schema } = this.supplier.exposed.service;
    for (const { name } of isAbstractType(type) ? schema.getPossibleTypes(type) : []) {
      selection.addCase(name, "", []);
    }
    selection.addCase(this.finder.type.original.name, this.type.name, picks);
    return selection;
  }

  private async findInBatches(keys: ServiceKey[], size: number, search: Search): Promise<Found[]> {
    const batches: Promise<Found[]>[] = [];
    for (let start = 0; start < keys.length; start += size) {
      batches.push(this.findBatch(keys.slice(start, start + size), search));
    }
    return (await Promise.all(batches)).flat();
  }

  /** One entity's error may take a whole answer with it. Asking in halves spares the others. */
  private async findBatch(keys: ServiceKey[], search: Search): Promise<Found[]> {
    const results = await this.request(keys, search);
    const lost = keys.filter((_key, index) => results[index] instanceof Lost);
    const maySplit = lost.length > 0 && keys.length > 1 && search.splitsLeft-- > 0;
    const again = maySplit
      ? await this.findInBatches(lost, Math.ceil(lost.length / 2), search)
      : [];
    let next = 0;
    return results.map((result) => {
      if (!(result instanceof Lost)) return result;
      return maySplit ? (again[next++] ?? null) : fromEntity(result.error);
    });
  }

  private async request(keys: ServiceKey[], search: Search): Promise<(Found | Lost)[]> {
    const { exposed } = this.supplier;
    const calls = this.finder.takesList ? [keys] : keys.map((key) => [key]);
    const picks = calls.map((some, index) => ({
      ...this.pickFor(some, search.entities),
      property: OWN_STEP + index,
    }));
    const query = exposed.service.schema.getQueryType() as GraphQLObjectType;
    const values: unknown[] = await ask(exposed, query, picks, search.caller).catch((error) =>
      picks.map(() => asError(error)),
    );
    const failure = values.find((value) => value instanceof Error);
    const identityOfEntity = (entity: Fetched): string | undefined =>
      entity.__typename === this.type.name ? identityOf(this.keyOf(entity)) : undefined;
    return calls.flatMap((some, index) =>
      values[index] === undefined && failure
        ? some.map(() => new Lost(failure))
        : matchKeys(some.map(identityOf), this.itemsIn(values[index]), identityOfEntity),
    );
  }

  private pickFor(keys: readonly ServiceKey[], entities: Selection, depth = 0): Pick {
    const step = this.finder.steps[depth] as FinderStep;
    const { field } = step;
    const children =
      depth === this.finder.steps.length - 1
        ? entities
        : Selection.of(getNamedType(field.type), [this.pickFor(keys, entities, depth + 1)]);
    const args = finderArguments(step, keys);
    return { field, args, property: field.name, responseKey: OWN_STEP, children };
  }

  /** The entities, nulls and errors at the end of the finder's steps. */
  private itemsIn(value: unknown): unknown[] {
    let items = [value].flat(Infinity);
    for (const { field } of this.finder.steps.slice(1)) {
      const inner = items.map((item) => (isFetched(item) ? valueIn(item, field.name) : item));
      items = inner.flat(Infinity);
    }
    return items;
  }

  private keyOf(object: Values): ServiceKey {
    const entries = [...this.finder.key].map(([original, path]): [string, unknown] => {
      let value: unknown = object;
      let type: GraphQLNamedType | undefined = this.type;
      for (const name of path.split(".")) {
        value = value === null ? null : (value as Values)[name];
        type = getNamedType((type as GraphQLObjectType).getFields()[name]?.type);
      }
      return [original, value === null ? null : leafToService(value, type as GraphQLLeafType)];
    });
    return new Map(entries);
  }
}

function identityOf(key: ServiceKey): string {
  return stringifyJson([...key.values()].map(textOf));
}
