import {
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  isEnumType,
  isInterfaceType,
  isObjectType,
  isScalarType,
  isUnionType,
} from "graphql";
import { didYouMean } from "../../common/did-you-mean.js";
import type { Problem } from "../../common/problem.js";
import { failOn } from "../schema/schema-error.js";
import type { Subgraph } from "../schema/subgraph.js";
import { memberOf, membersToCheck } from "./member-of.js";

/** Resolvers by type and field, with finders under `Entity`. */
export type Resolvers = object;

type Members = Record<string, unknown>;

/** The plugins' resolvers and the user's, of which a later one replaces an earlier one. */
export class ResolverMap {
  /** The one that wins comes first. */
  readonly layers: readonly Members[];

  /** Throws an `InputError` for every name that the schema does not have. */
  constructor(subgraph: Subgraph, layers: readonly Resolvers[]) {
    this.layers = (layers as Members[]).toReversed();
    failOn(this.layers.flatMap((layer) => findFaults(subgraph, layer)));
  }

  /** All that was given for a type, which is how a scalar is given. */
  whole(type: string): unknown {
    return this.layers.map((layer) => memberOf(layer, type)).find((each) => each !== undefined);
  }

  get(type: string, member: string): unknown {
    return this.first(type, [member])?.value;
  }

  /** A field's resolver: the type's own, or else that of the first of its interfaces with one. */
  ofField(type: GraphQLNamedType, field: string): unknown {
    const interfaces = "getInterfaces" in type ? type.getInterfaces() : [];
    const owners = [
      type,
      ...mostSpecificFirst(interfaces.filter((each) => field in each.getFields())),
    ];
    for (const layer of this.layers) {
      for (const { name } of owners) {
        const resolver = memberOf(memberOf(layer, name), field);
        if (resolver !== undefined) return resolver;
      }
    }
    return undefined;
  }

  /** The topmost layer that has any of these members decides. */
  first(type: string, members: readonly string[]): { name: string; value: unknown } | undefined {
    for (const layer of this.layers) {
      for (const name of members) {
        const value = memberOf(memberOf(layer, type), name);
        if (value !== undefined) return { name, value };
      }
    }
    return undefined;
  }
}

/** An interface lists all that it implements, so one that extends another lists more. */
function mostSpecificFirst(interfaces: GraphQLInterfaceType[]): GraphQLInterfaceType[] {
  return interfaces.sort((a, b) => b.getInterfaces().length - a.getInterfaces().length);
}

function findFaults(subgraph: Subgraph, layer: Members): Problem[] {
  const { schema } = subgraph;
  return Object.entries(layer).flatMap(([name, members]) => {
    const type = schema.getType(name);
    if (members === undefined) return [];
    if (!type && name !== "Entity") {
      const hint = didYouMean(name, Object.keys(schema.getTypeMap()));
      return { message: `There are resolvers for "${name}", which is not in the schema.${hint}` };
    }
    if (typeof members !== "object" || members === null) {
      return { message: `The resolvers for "${name}" must be an object.` };
    }
    if (isScalarType(type)) return [];
    const known = [...memberNames(type), ...(name === "Entity" ? finderNames(subgraph) : [])];
    return membersToCheck(members, known).flatMap(([member, value]) => {
      // A numeric TypeScript enum also maps its numbers back to its names.
      if (isEnumType(type) && !Number.isNaN(Number(member))) return [];
      const title = `The resolver "${name}.${member}"`;
      if (!known.includes(member)) {
        return { message: `${title} matches nothing in the schema.${didYouMean(member, known)}` };
      }
      const isField = (isObjectType(type) || isInterfaceType(type)) && member in type.getFields();
      const fits = isEnumType(type) || isCallable(value) || (isField && isFieldConfig(value));
      return fits ? [] : { message: `${title} must be a function.` };
    });
  });
}

function isCallable(value: unknown): boolean {
  return value === undefined || typeof value === "function";
}

function isFieldConfig(value: unknown): boolean {
  const parts = ["resolve", "subscribe", "batch"].map((part) => memberOf(value, part));
  return parts.some(Boolean) && parts.every(isCallable);
}

function memberNames(type: GraphQLNamedType | null | undefined): string[] {
  if (isEnumType(type)) return type.getValues().map(({ name }) => name);
  if (isUnionType(type)) return ["__resolveType"];
  if (!isObjectType(type) && !isInterfaceType(type)) return [];
  const typeTest = isObjectType(type) ? "__isTypeOf" : "__resolveType";
  return [...Object.keys(type.getFields()), typeTest, "__resolveReference"];
}

function finderNames({ entities, settings }: Subgraph): string[] {
  return [...entities.values()].flatMap(({ keys, allRequires, populateName }) => [
    ...keys.flatMap((key) => (key.resolvable ? [key.singleName, key.multiName] : [])),
    ...(allRequires && settings.requires === "explicit" ? [populateName] : []),
  ]);
}
