import DataLoader from "dataloader";
import {
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  responsePathAsArray,
} from "graphql";
import { remember } from "../../../../common/remember.js";
import { matchingItself } from "../../../runtime/entities/find.js";
import { contractError, ErrorBelow } from "../../../runtime/errors.js";
import {
  type Args,
  type FieldResolver,
  propertyResolver,
} from "../../../runtime/field-resolver.js";
import type { Caller } from "../service.js";
import { ask, listen } from "./ask.js";
import type { EntityLookup } from "./entity-lookup.js";
import { isFetched, valueIn } from "./fetched.js";
import type { Found } from "./match-keys.js";
import { type Pick, propertyFor } from "./selection.js";
import { Selector } from "./selector.js";
import type { Supplier } from "./supplier.js";
import type { Supplies } from "./supplies.js";

type Values = Readonly<Record<string, unknown>>;
type Members = Record<string, unknown>;

/** A field that its object came without. */
interface Gap {
  readonly parent: Values;
  readonly nodes: readonly FieldNode[];
}

/**
 * The resolvers and finders that services supply. A root field or a finder fetches all that the
 * client selects below it in one request, and the resolvers further down read from the answer.
 */
export class Forwarder {
  /** For each execution, by lookup and position in the operation. */
  private readonly loaders = new WeakMap<object, Map<string, DataLoader<Gap, Found>>>();

  constructor(
    private readonly supplies: Supplies,
    private readonly callerOf: (context: unknown) => Caller,
  ) {}

  resolvers(): Record<string, Members> {
    const resolvers = new Map<string, Members>();
    const membersOf = (name: string): Members => remember(resolvers, name, () => ({}));
    for (const type of this.supplies.types) {
      for (const field of Object.keys(type.getFields())) {
        const supplier = this.supplies.supplierOf(type, field);
        if (supplier) membersOf(type.name)[field] = this.resolverOf(supplier, type, field);
      }
    }
    for (const lookup of this.supplies.lookups.filter(({ key }) => key.resolvable)) {
      membersOf("Entity")[lookup.key.multiName] ??= matchingItself(this.finderOf(lookup));
    }
    return Object.fromEntries(resolvers);
  }

  private resolverOf(supplier: Supplier, type: GraphQLObjectType, field: string): object {
    const { exposed } = supplier;
    const original = exposed.exposure.types.get(type.name)?.original as GraphQLObjectType;
    if (!exposed.exposure.isRoot(original)) return this.readerOf(type, field);
    const picksFor = (args: Args, info: GraphQLResolveInfo): Pick[] =>
      new Selector(supplier, this.supplies, info).pickWith(type, info.fieldNodes, args);

    if (original === exposed.service.schema.getSubscriptionType()) {
      const subscribe: FieldResolver = (_root, args, context, info) =>
        listen(exposed, original, picksFor(args, info), this.callerOf(context));
      return { subscribe, resolve: ({ value }: { value: unknown }) => value };
    }
    const resolve: FieldResolver = async (_root, args, context, info) => {
      const [value] = await ask(exposed, original, picksFor(args, info), this.callerOf(context));
      return value;
    };
    return resolve;
  }

  private finderOf(lookup: EntityLookup): object {
    return (keys: readonly Values[], context: unknown, info: GraphQLResolveInfo) => {
      const selector = new Selector(lookup.supplier, this.supplies, info);
      const fields = selector.fieldsIn(lookup.type, info.fieldNodes);
      return lookup.find(keys, fields, selector, this.callerOf(context));
    };
  }

  /** The parent may also be another service's object, or one that a user's resolver made. */
  private readerOf(type: GraphQLObjectType, field: string): FieldResolver {
    const ownProperty = propertyResolver(field);
    const lookups = this.supplies.lookups.filter(
      (lookup) => lookup.type === type && lookup.supplier.fieldFor(type, field),
    );
    return (parent, args, context, info) => {
      const property = propertyFor(info.fieldNodes[0] as FieldNode);
      const fetched = isFetched(parent);
      const value = fetched ? valueIn(parent, property) : ownProperty(parent, args, context, info);
      if (value !== undefined) return value;

      const has = ({ name }: { name: string }): boolean => (parent as Values)[name] != null;
      const lookup = lookups.find(({ key }) => key.fields.fields.every(has));
      if (lookup) return this.fill(lookup, parent as Values, context, info);
      if (!fetched) return null;
      throw contractError(
        `"${type.name}.${field}" was not fetched with its object, and no finder can get it. ` +
          'Name it in the "@needs" of the resolver that returned the object.',
      );
    };
  }

  /** All gaps at one position of the operation are filled by one request. */
  private async fill(
    lookup: EntityLookup,
    parent: Values,
    context: unknown,
    info: GraphQLResolveInfo,
  ): Promise<unknown> {
    const find = (gaps: readonly Gap[]): Promise<Found[]> => {
      const nodes = new Set(gaps.flatMap((gap) => gap.nodes));
      const selector = new Selector(lookup.supplier, this.supplies, info);
      const parents = gaps.map((gap) => gap.parent);
      return lookup.find(parents, [[...nodes]], selector, this.callerOf(context));
    };
    const position = responsePathAsArray(info.path.prev).filter((step) => typeof step === "string");
    const loader = remember(
      remember(this.loaders, info.variableValues, () => new Map()),
      `${this.supplies.lookups.indexOf(lookup)} ${position}`,
      () => new DataLoader(find, { cache: false }),
    );
    const entity = await loader.load({ parent, nodes: info.fieldNodes }).catch((error) => {
      throw error instanceof ErrorBelow ? error.cause : error;
    });
    return isFetched(entity) ? valueIn(entity, propertyFor(info.fieldNodes[0] as FieldNode)) : null;
  }
}
