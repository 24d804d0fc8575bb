import {
  type GraphQLNamedType,
  type GraphQLSchema,
  isIntrospectionType,
  isScalarType,
  isSpecifiedScalarType,
} from "graphql";
import { didYouMean } from "../../../../common/did-you-mean.js";
import type { Problem } from "../../../../common/problem.js";
import { failOn } from "../../../schema/schema-error.js";
import type { ServiceEntry, ServiceSchema } from "../service.js";

interface HideRule {
  readonly hides: boolean;
  readonly pattern: RegExp;
}

/** What `hide`, `rename` and `prefix` say about each of a service's types and fields. */
export class Names {
  private readonly schema: GraphQLSchema;
  private readonly roots = new Map<GraphQLNamedType, string>();
  private readonly rules: readonly HideRule[];
  private readonly renamed: ReadonlyMap<string, string>;

  /** A name that matches nothing is a fault: a slip in `hide` would otherwise publish data. */
  constructor(
    private readonly entry: ServiceEntry,
    { schema, unsupported, hasSubscriptions }: ServiceSchema,
  ) {
    this.schema = schema;
    for (const [name, root] of Object.entries({
      Query: schema.getQueryType(),
      Mutation: schema.getMutationType(),
      Subscription: hasSubscriptions && schema.getSubscriptionType(),
    })) {
      if (root) this.roots.set(root, name);
    }
    const { hide } = entry.config;
    const root = hasSubscriptions && schema.getSubscriptionType();
    const implied = root && isAllowList(hide) ? [`${root}.*`] : [];
    this.rules = [...implied, ...hide, ...unsupported].map(ruleOf);
    this.renamed = new Map(Object.entries(entry.config.rename));
    failOn(this.findUnknown());
  }

  /** The service's types, less those that every schema has. */
  get types(): GraphQLNamedType[] {
    const all = Object.values(this.schema.getTypeMap());
    return all.filter((type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type));
  }

  isRoot(type: GraphQLNamedType): boolean {
    return this.roots.has(type);
  }

  isHidden(type: GraphQLNamedType, field?: string): boolean {
    return this.ruleFor(type, field)?.hides === true;
  }

  /** Whether `hide` asks for it with `!`. */
  isShown(type: GraphQLNamedType, field: string): boolean {
    return this.ruleFor(type, field)?.hides === false;
  }

  ofType(type: GraphQLNamedType): string {
    if (this.isRoot(type)) return this.roots.get(type) as string;
    const prefix = isScalarType(type) ? undefined : this.entry.config.prefix.types;
    return this.renamed.get(type.name) ?? prefixed(prefix, type.name);
  }

  ofField(type: GraphQLNamedType, field: string): string {
    const [name] = this.coordinatesOf(type, field).flatMap((each) => this.renamed.get(each) ?? []);
    return name ?? prefixed(this.isRoot(type) ? this.entry.config.prefix.fields : undefined, field);
  }

  private ruleFor(type: GraphQLNamedType, field?: string): HideRule | undefined {
    const coordinates = this.coordinatesOf(type, field);
    return this.rules.findLast(({ pattern }) => coordinates.some((each) => pattern.test(each)));
  }

  /** The config says `Query`, `Mutation` and `Subscription`, whatever the service calls them. */
  private inConfig(type: GraphQLNamedType): string[] {
    const root = this.roots.get(type);
    if (root !== "Subscription") return [root ?? type.name];
    // A service that sells subscriptions may have an ordinary type of that name.
    return this.schema.getType(root) ? [type.name] : [root, type.name];
  }

  /** What is said of an interface's field holds for the types that implement it. */
  private coordinatesOf(type: GraphQLNamedType, field?: string): string[] {
    if (field === undefined) return this.inConfig(type);
    const interfaces = "getInterfaces" in type ? type.getInterfaces() : [];
    const owners = [type, ...interfaces.filter((each) => field in each.getFields())];
    return owners.flatMap((owner) => this.inConfig(owner).map((name) => `${name}.${field}`));
  }

  private findUnknown(): Problem[] {
    const { name, config, placeOf } = this.entry;
    const known = this.types.flatMap((type) => {
      const fields = Object.keys("getFields" in type ? type.getFields() : {});
      return this.inConfig(type).flatMap((each) => [each, ...fields.map((f) => `${each}.${f}`)]);
    });
    const unknown = (text: string, ...path: (string | number)[]): Problem => ({
      message: `"${text}" matches no type or field of "${name}".${didYouMean(text, known)}`,
      place: placeOf(...path),
    });
    return [
      ...config.hide.flatMap((text, index) => {
        const { pattern } = ruleOf(text);
        return known.some((each) => pattern.test(each)) ? [] : unknown(text, "hide", index);
      }),
      ...[...this.renamed.keys()].flatMap((text) => {
        if (!known.includes(text)) return unknown(text, "rename", text);
        if (![...this.roots.keys()].some((root) => this.inConfig(root).includes(text))) return [];
        return { message: `"${text}" cannot be renamed.`, place: placeOf("rename", text) };
      }),
    ];
  }
}

/** Whoever names the queries or the mutations to serve has to name the subscriptions too. */
function isAllowList(hide: readonly string[]): boolean {
  const namesMutations =
    hide.includes("Mutation.*") && hide.some((each) => /^!Mutation\./.test(each));
  return namesMutations || hide.includes("Query.*") || hide.includes("Query");
}

function ruleOf(text: string): HideRule {
  const hides = !text.startsWith("!");
  const escaped = text.slice(hides ? 0 : 1).replace(/[^\w*]/g, "\\$&");
  return { hides, pattern: new RegExp(`^${escaped.replace(/\*+/g, "\\w*")}$`) };
}

/** `geo` makes `geoCountry`, and `geo_` makes `geo_country`. */
function prefixed(prefix: string | undefined, name: string): string {
  if (prefix === undefined) return name;
  return prefix + (prefix.endsWith("_") ? name : name.charAt(0).toUpperCase() + name.slice(1));
}
