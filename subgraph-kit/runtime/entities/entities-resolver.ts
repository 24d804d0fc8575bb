import {
  defaultTypeResolver,
  type GraphQLInterfaceType,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
  isInterfaceType,
  isObjectType,
} from "graphql";
import { isJsonObject } from "../../../common/json.js";
import type { EntityType } from "../../schema/entity.js";
import { leafPaths } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { asError, contractError, representationError } from "../errors.js";
import type { FieldResolver } from "../field-resolver.js";
import { isRow } from "../match-by-key.js";
import type { Middleware } from "../middleware/middleware.js";
import type { ResolverMap } from "../resolver-map.js";
import { scopeOf } from "../scope.js";
import { chooseKey } from "./choose-key.js";
import { EntitiesCall, type Representation } from "./entities-call.js";
import { Group } from "./group.js";
import { type EntityGuard, entityGuard, unlessRefused } from "./guard-find.js";
import { createLookups, type Lookup } from "./lookup.js";
import { createPopulate, type Populate } from "./populate.js";
import { restrictCacheHint } from "./restrict-cache-hint.js";

interface Run {
  readonly call: EntitiesCall;
  readonly results: unknown[];
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

/** `_entities`: groups by type and key, asks for each distinct key once, and puts results back. */
export class EntitiesResolver {
  private readonly lookups = new Map<unknown, Lookup[]>();
  private readonly populators = new Map<string, Populate>();
  private readonly guards = new Map<string, EntityGuard>();

  constructor(subgraph: Subgraph, resolvers: ResolverMap, middleware: Middleware) {
    for (const [name, entity] of subgraph.entities) {
      const around = middleware.aroundType(entity.type);
      if (around) this.guards.set(name, entityGuard(entity.type, around));
      this.lookups.set(name, createLookups(subgraph, resolvers, entity, this.guards.get(name)));
      const explicit = subgraph.settings.requires === "explicit";
      const populate = explicit && createPopulate(entity, resolvers);
      if (populate) this.populators.set(name, populate);
    }
  }

  get missingFinders(): string[] {
    return [...this.lookups.values()].flat().flatMap((lookup) => lookup.missingFinder ?? []);
  }

  readonly resolve: FieldResolver = async (_root, args, context, info) => {
    const call = new EntitiesCall(args.representations as unknown[]);
    const results: unknown[] = new Array(call.representations.length).fill(null);
    const run: Run = { call, results, context, info };
    scopeOf(info).entitiesCalls.set(info.path.key, call);

    const groups = this.group(run);
    const types = new Set(groups.map((group) => group.lookup.entity.type));
    const [first] = types;
    if (types.size === 1 && isObjectType(first)) call.onlyType = first.name;
    restrictCacheHint(info, types);

    await Promise.all(groups.map((group) => this.resolveGroup(group, run)));
    return results;
  };

  readonly resolveType: GraphQLTypeResolver<unknown, unknown> = (entity, _context, info) => {
    // graphql-js gives the list's path, and graphql-jit the item's.
    const list = typeof info.path.key === "number" ? (info.path.prev ?? info.path) : info.path;
    return scopeOf(info).entitiesCalls.get(list.key)?.typeOf(entity);
  };

  private group({ call, results }: Run): Group[] {
    const groups = new Map<Lookup, Group>();
    call.representations.forEach((representation, position) => {
      try {
        const lookup = this.lookupFor(representation);
        if (!lookup) return;
        let group = groups.get(lookup);
        if (!group) {
          group = new Group(lookup, results.length);
          groups.set(lookup, group);
        }
        group.add(representation as Representation, position);
      } catch (error) {
        results[position] = asError(error);
      }
    });
    return [...groups.values()].filter((group) => group.inputs.length > 0);
  }

  /** Null for a key that is all null, which names no entity. */
  private lookupFor(representation: unknown): Lookup | null {
    if (!isJsonObject(representation) || typeof representation.__typename !== "string") {
      throw representationError('A representation must be an object with a "__typename".');
    }
    const name = representation.__typename;
    const lookups = this.lookups.get(name);
    if (!lookups?.length) {
      const quoted = JSON.stringify(name.slice(0, 100));
      throw representationError(`${quoted} is not an entity that this subgraph resolves.`);
    }
    const lookup = chooseKey(lookups, representation);
    if (lookup !== undefined) return lookup;
    const keys = lookups.map(({ fields }) => leafPaths(fields).map((path) => path.join(".")));
    const wanted = keys.map((leaves) => `"${leaves.join(" ")}"`).join(" or ");
    throw representationError(`The representation of "${name}" must have the key ${wanted}.`);
  }

  private async resolveGroup(group: Group, run: Run): Promise<void> {
    const { call, results, context, info } = run;
    const { type } = group.lookup.entity;
    const found = await group.lookup.find(group.inputs, context, info);
    const isPlain = isObjectType(type) && !this.populators.has(type.name);

    const pending: Promise<void>[] = [];
    group.forEach(found, (entity, position) => {
      if (!isRow(entity)) {
        results[position] = entity ?? null;
      } else if (isPlain) {
        results[position] = call.onlyType ? entity : call.withType(entity, type.name);
      } else {
        pending.push(this.complete(entity, type, position, run));
      }
    });
    await Promise.all(pending);
  }

  private async complete(
    found: unknown,
    type: EntityType,
    position: number,
    run: Run,
  ): Promise<void> {
    const { call, results, context, info } = run;
    try {
      const name = isInterfaceType(type) ? await concreteType(type, found, run) : type.name;
      // An interface's finder has passed only the interface's guard.
      const guard = name === type.name ? undefined : this.guards.get(name);
      let entity = guard ? await unlessRefused(found, guard, context, info) : found;
      const populate = this.populators.get(name);
      const representation = call.representations[position] as Representation;
      if (populate && isRow(entity)) entity = await populate(entity, representation, context);
      results[position] = isRow(entity) ? call.withType(entity, name) : entity;
    } catch (error) {
      results[position] = asError(error);
    }
  }
}

async function concreteType(
  type: GraphQLInterfaceType,
  entity: unknown,
  { context, info }: Run,
): Promise<string> {
  const name = await (type.resolveType ?? defaultTypeResolver)(entity, context, info, type);
  const match = info.schema.getPossibleTypes(type).find((each) => each.name === name);
  if (match) return match.name;
  throw contractError(
    `The finder of the interface "${type}" must return a "__typename" that implements it.`,
  );
}
