import type { GraphQLObjectType } from "graphql";
import type { EntityType } from "../../schema/entity.js";
import { FEDERATION_FIELDS } from "../../schema/federation-plugin.js";
import type { Subgraph } from "../../schema/subgraph.js";
import type { Field, FieldResolver } from "../field-resolver.js";
import type { Hooks } from "../types.js";
import type { Around, DirectiveHandlers } from "./directive-handlers.js";
import { InputHandlers } from "./input-handlers.js";

/** Wraps resolvers in the user's hooks and directive handlers. Where none applies, it adds nothing. */
export class Middleware {
  private readonly inputs: InputHandlers;
  private readonly roots: ReadonlySet<unknown>;

  constructor(
    subgraph: Subgraph,
    private readonly directives: DirectiveHandlers,
    private readonly hooks: Hooks<unknown>,
  ) {
    const { schema } = subgraph;
    this.inputs = new InputHandlers(schema, this.directives);
    this.roots = new Set([
      schema.getQueryType(),
      schema.getMutationType(),
      schema.getSubscriptionType(),
    ]);
  }

  withHooks(type: GraphQLObjectType, resolve: FieldResolver): FieldResolver {
    const { field, rootField } = this.hooks;
    const inner = inHook(field, resolve);
    return this.roots.has(type) ? inHook(rootField, inner) : inner;
  }

  /** A guard on an interface or a type holds for each of its fields, so nothing gets around it. */
  withFieldDirectives(
    type: GraphQLObjectType,
    field: Field,
    resolve: FieldResolver,
  ): FieldResolver {
    if (this.directives.isEmpty) return resolve;
    // A directive on Query is about the fields that the user wrote there.
    if (FEDERATION_FIELDS.has(field.name)) return resolve;
    const interfaces = type.getInterfaces().filter((each) => field.name in each.getFields());
    const elements = [...interfaces, type, ...inheritedFields(type, field), field];
    return inside(this.directives.around(elements), resolve);
  }

  /** The handlers that hold for all of a type: its own, and those of an interface that it adds nothing to. */
  aroundType(type: EntityType): Around | undefined {
    const names = Object.keys(type.getFields());
    const covering = type
      .getInterfaces()
      .filter((each) => names.every((name) => name in each.getFields()));
    return this.directives.around([...covering, type]);
  }

  withInputDirectives(
    type: GraphQLObjectType,
    field: Field,
    resolve: FieldResolver,
  ): FieldResolver {
    if (this.directives.isEmpty) return resolve;
    return this.inputs.wrap(field, inheritedFields(type, field), resolve);
  }
}

function inheritedFields(type: GraphQLObjectType, { name }: Field): Field[] {
  return type.getInterfaces().flatMap((each) => each.getFields()[name] ?? []);
}

function inHook(hook: Hooks<unknown>["field"], resolve: FieldResolver): FieldResolver {
  return inside(hook && ((call, next) => hook(call, async () => next())), resolve);
}

function inside(around: Around | undefined, resolve: FieldResolver): FieldResolver {
  if (!around) return resolve;
  return (parent, args, context, info) =>
    around({ parent, args, context, info }, () => resolve(parent, args, context, info));
}
