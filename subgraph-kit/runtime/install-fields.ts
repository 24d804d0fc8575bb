import { type GraphQLObjectType, getNamedType, isIntrospectionType, isObjectType } from "graphql";
import { FEDERATION_FIELDS } from "../schema/federation-plugin.js";
import type { Subgraph } from "../schema/subgraph.js";
import type { BatchField } from "./batch/batch.js";
import { Batching } from "./batch/batching.js";
import { withRequires } from "./entities/requires.js";
import { contractError } from "./errors.js";
import { type Field, type FieldResolver, propertyResolver } from "./field-resolver.js";
import { isPromise } from "./is-promise.js";
import type { AttachLoaders } from "./loaders/create-loaders.js";
import type { Middleware } from "./middleware/middleware.js";
import type { ResolverMap } from "./resolver-map.js";
import { withBigInts } from "./scalars/with-bigints.js";
import { forgetLoaded } from "./scope.js";

export interface FieldParts {
  readonly subgraph: Subgraph;
  readonly resolvers: ResolverMap;
  readonly middleware: Middleware;
  readonly attachLoaders: AttachLoaders | undefined;
}

/** What the user wrote for one field. */
interface Written {
  readonly resolve?: FieldResolver | undefined;
  readonly subscribe?: FieldResolver | undefined;
  readonly batch?: BatchField["resolve"] | undefined;
}

/**
 * Gives each field its resolver. From the outside in: the wait for batch fields further down,
 * loaders, hooks, directives on the field, directives on its inputs, requires, and the user's code.
 */
export function installFields(parts: FieldParts): Batching {
  const { schema } = parts.subgraph;
  const fields = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .filter((type) => !isIntrospectionType(type) && type.name !== "_Service")
    .flatMap((type) =>
      Object.values(type.getFields()).map((field): [GraphQLObjectType, Field] => [type, field]),
    );
  const batchFields = fields.filter(([type, field]) => writtenFor(parts, type, field).batch);
  const batching = new Batching(schema, batchFields);
  for (const [type, field] of fields) new FieldInstaller(parts, batching, type, field).install();
  return batching;
}

function writtenFor(parts: FieldParts, type: GraphQLObjectType, field: Field): Written {
  if (FEDERATION_FIELDS.has(field.name)) return { resolve: field.resolve };
  const written = parts.resolvers.ofField(type, field.name);
  if (typeof written !== "function") return written ?? {};
  const { batch } = parts.subgraph.bindings.ofField(type, field);
  return (batch ? { batch: written } : { resolve: written }) as Written;
}

class FieldInstaller {
  private readonly written: Written;
  private readonly coordinate: string;

  constructor(
    private readonly parts: FieldParts,
    private readonly batching: Batching,
    private readonly type: GraphQLObjectType,
    private readonly field: Field,
  ) {
    this.written = writtenFor(parts, type, field);
    this.coordinate = `${type.name}.${field.name}`;
  }

  install(): void {
    const { type, field } = this;
    const { subgraph, middleware } = this.parts;
    const isSubscription = type === subgraph.schema.getSubscriptionType();
    if (isSubscription) field.subscribe = this.subscriber();

    const core = this.withRequires(this.ownResolver());
    let resolve = middleware.withInputDirectives(type, field, core);
    // A subscription's directives guard the subscribing, and not each event.
    if (!isSubscription) resolve = middleware.withFieldDirectives(type, field, resolve);
    resolve = middleware.withHooks(type, resolve);
    if (this.written.batch && resolve !== core) {
      resolve = this.batching.waitForMiddleware(field.name, resolve);
    }
    resolve = this.withLoaders(resolve);
    const changesData = isSubscription || type === subgraph.schema.getMutationType();
    if (changesData && this.parts.attachLoaders) resolve = withFreshLoaders(resolve);
    field.resolve = withBigInts(field.type, this.withWait(resolve));
  }

  private ownResolver(): FieldResolver {
    const { type, field, coordinate, written } = this;
    const { bindings, settings } = this.parts.subgraph;
    if (written.batch) {
      const batchField = { coordinate, maxSize: settings.max_batch_size, resolve: written.batch };
      return this.batching.resolverOf(field.name, batchField);
    }
    if (written.resolve) return written.resolve;
    const { resolver, batch, property } = bindings.ofField(type, field);
    if ((resolver || batch) && !written.subscribe)
      return missing(`"${coordinate}" needs a resolver.`);
    return propertyResolver(property);
  }

  private subscriber(): FieldResolver {
    const { type, field } = this;
    const { middleware } = this.parts;
    const message = `"${this.coordinate}" needs a resolver of the form { subscribe }.`;
    const own = this.written.subscribe ?? missing(message);
    const inner = middleware.withInputDirectives(type, field, own);
    return this.withLoaders(middleware.withFieldDirectives(type, field, inner));
  }

  private withRequires(resolve: FieldResolver): FieldResolver {
    const { subgraph, resolvers } = this.parts;
    const { name } = this.field;
    const entity = subgraph.entities.get(this.type.name);
    const requires = entity?.requires.get(name);
    if (!entity || !requires) return resolve;
    return withRequires(subgraph, resolvers, { entity, name, requires }, resolve);
  }

  private withLoaders(resolve: FieldResolver): FieldResolver {
    const { attachLoaders } = this.parts;
    const isWritten = Object.values(this.written).some(Boolean);
    if (!attachLoaders || !isWritten) return resolve;
    return (parent, args, context, info) => {
      attachLoaders(context, info);
      return resolve(parent, args, context, info);
    };
  }

  private withWait(resolve: FieldResolver): FieldResolver {
    const { batching } = this;
    if (!batching.leadsToBatch(getNamedType(this.field.type))) return resolve;
    return (parent, args, context, info) =>
      batching.waitFor(resolve(parent, args, context, info), info);
  }
}

/** Also afterwards, so that a mutation's result does not show what it read before it wrote. */
function withFreshLoaders(resolve: FieldResolver): FieldResolver {
  return (parent, args, context, info) => {
    const forget = (): void => forgetLoaded(info);
    forget();
    const result = resolve(parent, args, context, info);
    forget();
    return isPromise(result) ? Promise.resolve(result).finally(forget) : result;
  };
}

function missing(message: string): FieldResolver {
  return () => {
    throw contractError(message);
  };
}
