/**
 * Works out a response's `Cache-Control` from `@cacheControl`, by Apollo Server's rules.
 *
 * A field's age is its own hint's, or else that of the type that it returns. Without one, a root
 * field or a field that returns objects cannot be cached, and a scalar is as fresh as its parent.
 * Beyond those rules, the fields of an entity whose type has no age count as root fields.
 */
import {
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getDirectiveValues,
  getNamedType,
  isCompositeType,
} from "graphql";
import { appliedDirectives, type SchemaElement } from "../../../common/applied-directives.js";
import { remember } from "../../../common/remember.js";
import { copySchema } from "../execution/copy-schema.js";
import type { Field, FieldResolver } from "../field-resolver.js";
import { scopeOf } from "../scope.js";
import { type CacheHint, CachePolicy } from "./cache-policy.js";

interface Written {
  readonly maxAge?: number | null;
  readonly scope?: string | null;
  readonly inheritMaxAge?: boolean | null;
}

export class CacheControl {
  /** A copy whose resolvers note their hints. */
  readonly schema: GraphQLSchema;
  private readonly policies = new WeakMap<object, CachePolicy>();
  private readonly written = new Map<SchemaElement, Written>();

  /** Undefined for a schema that lacks the directive, which then pays nothing. */
  static of(schema: GraphQLSchema): CacheControl | undefined {
    return schema.getDirective("cacheControl") ? new CacheControl(schema) : undefined;
  }

  private constructor(private readonly original: GraphQLSchema) {
    this.schema = copySchema(original, (resolve, field, type) => {
      const hintsAt = this.hintsOf(type, field);
      return (parent, args, context, info) => {
        const policy = this.policies.get(context as object);
        for (const hint of hintsAt(parent, args, context, info)) policy?.restrict(hint);
        return resolve(parent, args, context, info);
      };
    });
  }

  /** @param context The request's own context object. */
  start(context: object): CachePolicy {
    return remember(this.policies, context, () => new CachePolicy());
  }

  private hintsOf(
    parent: GraphQLObjectType,
    field: Field,
  ): (...call: Parameters<FieldResolver>) => Iterable<CacheHint> {
    if (field.name === "_entities") return (_root, args) => this.hintsOfEntities(args);
    const returned = getNamedType(field.type);
    const namesakes = parent.getInterfaces().flatMap((each) => each.getFields()[field.name] ?? []);
    const all = [field, ...namesakes, returned].map((element) => this.writtenOn(element));
    const { maxAge, inheritMaxAge } = all.find(saysAge) ?? {};
    const ofParent = this.writtenOn(parent);
    const isPrivate = [...all, ofParent].some(({ scope }) => scope === "PRIVATE");

    const hasNoAge = typeof maxAge !== "number";
    const isRoot = parent.name === this.original.getQueryType()?.name;
    const needsAge = isRoot || (isCompositeType(returned) && !inheritMaxAge);
    const hint = { maxAge: maxAge ?? undefined, isPrivate, lacksAge: hasNoAge && needsAge };
    const asEntity = {
      maxAge: Math.min(maxAge ?? Infinity, ofParent.maxAge ?? Infinity),
      isPrivate,
      lacksAge: hint.lacksAge || (hasNoAge && typeof ofParent.maxAge !== "number"),
    };
    return (_parent, _args, _context, info) => [isOfEntity(info) ? asEntity : hint];
  }

  private hintsOfEntities({ representations }: Record<string, unknown>): CacheHint[] {
    const names = new Set((representations as object[]).map((each) => Object(each).__typename));
    return [...names].flatMap((name) => {
      const type: GraphQLNamedType | null | undefined = this.original.getType(String(name));
      const { maxAge, scope } = type ? this.writtenOn(type) : {};
      return { maxAge: maxAge ?? undefined, isPrivate: scope === "PRIVATE" };
    });
  }

  private writtenOn(element: SchemaElement): Written {
    return remember(this.written, element, () => {
      const definition = this.original.getDirective("cacheControl");
      const directives = appliedDirectives(element, "cacheControl");
      return (definition && getDirectiveValues(definition, { directives })) ?? {};
    });
  }
}

function saysAge({ maxAge, inheritMaxAge }: Written): boolean {
  return typeof maxAge === "number" || inheritMaxAge === true;
}

/** Whether the field's parent is an item of `_entities`. */
function isOfEntity(info: GraphQLResolveInfo): boolean {
  const list = info.path.prev?.prev;
  return list !== undefined && !list.prev && scopeOf(info).entitiesCalls.has(list.key);
}
