/**
 * Decides which of the services' subscriptions are served.
 *
 * One that `hide` shows with `!` is served, and one that it hides is not. Any other is served only
 * if it does no harm: it must not show what `hide` keeps from queries, nor take a name that is in use.
 */
import {
  type DocumentNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isTypeDefinitionNode,
  Kind,
} from "graphql";
import type { Problem } from "../../../../common/problem.js";
import type { ServiceEntry, ServiceSchema } from "../service.js";
import { clashingTypes } from "./check-shared-types.js";
import { type ExposedService, exposeService } from "./exposed-service.js";
import { type AnyField, ROOT_NAMES } from "./exposure.js";
import { Names } from "./names.js";

export interface ChosenSubscriptions<Kind extends ServiceSchema> {
  readonly exposed: ExposedService<Kind>[];
  /** The fields that nobody asked for, and the types that only they need. */
  readonly optional: string[];
  readonly warnings: Problem[];
}

interface Candidate {
  readonly entry: ServiceEntry;
  /** In the service. */
  readonly coordinate: string;
  /** In the subgraph, as are `types`. */
  readonly name: string;
  /** Those that the subgraph would not have without subscriptions. */
  readonly types: readonly string[];
  readonly isAsked: boolean;
  /** Why it cannot be served. */
  fault?: string | undefined;
}

export function chooseSubscriptions<Kind extends ServiceSchema>(
  services: readonly (readonly [ServiceEntry, Kind])[],
  document: DocumentNode,
): ChosenSubscriptions<Kind> {
  const candidates = services.flatMap(([entry, service]) => candidatesOf(entry, service, document));
  const isServed = ({ isAsked, fault }: Candidate): boolean => isAsked || !fault;
  const expose = (): ExposedService<Kind>[] =>
    services.map(([entry, service]) => {
      const leftOut = candidates.filter((each) => each.entry === entry && !isServed(each));
      const unsupported = [...service.unsupported, ...leftOut.map((each) => each.coordinate)];
      return exposeService(entry, { ...service, unsupported }, document);
    });

  const tried = expose();
  const clashing = clashingTypes(tried);
  const rivals = candidates.filter(isServed);
  for (const each of rivals) {
    const isTaken = rivals.some((other) => other !== each && other.name === each.name);
    const taken = isTaken ? each.name : each.types.find((type) => clashing.has(type));
    if (taken) each.fault = `another service also has "${taken}"`;
  }

  const served = candidates.filter(isServed);
  const declared = declaredSubscriptions(document);
  const isWanted = ({ isAsked, name }: Candidate): boolean => isAsked || declared.has(name);
  const namesOf = ({ name, types }: Candidate): string[] => [name, ...types];
  const wanted = new Set(served.filter(isWanted).flatMap(namesOf));
  return {
    exposed: served.length === rivals.length ? tried : expose(),
    optional: [...new Set(served.flatMap(namesOf))].filter((name) => !wanted.has(name)),
    warnings: candidates.filter((each) => !isServed(each)).map(warningFor),
  };
}

/** The subscriptions that `hide` lets through, each with any fault that it has by itself. */
function candidatesOf(
  entry: ServiceEntry,
  service: ServiceSchema,
  document: DocumentNode,
): Candidate[] {
  const root = service.hasSubscriptions && service.schema.getSubscriptionType();
  const names = new Names(entry, service);
  if (!root || names.isHidden(root)) return [];
  const unsupported = [...service.unsupported, root.name];
  const { exposure } = exposeService(entry, { ...service, unsupported }, document);
  const queryable = queryableTypes(service.schema);
  const defined = document.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value);
  const taken = new Set([...ROOT_NAMES, ...exposure.types.keys(), ...defined]);

  const faultOf = (added: readonly GraphQLNamedType[]): string | undefined => {
    if (!takesSubscriptions(document)) return 'your "schema" lacks "subscription: Subscription"';
    const withheld = added.find((type) => queryable.has(type));
    if (withheld) return `it leads to "${withheld}", which "hide" keeps from queries`;
    const clash = added.map((type) => exposure.nameOf(type)).find((name) => taken.has(name));
    return clash && `the name of its type "${clash}" is taken`;
  };
  return exposure.fieldsOf(root).map((field) => {
    const added = exposure.typesAddedBy(field);
    return {
      entry,
      coordinate: `${root}.${field.name}`,
      name: `Subscription.${names.ofField(root, field.name)}`,
      types: added.map((type) => exposure.nameOf(type)),
      isAsked: names.isShown(root, field.name),
      fault: faultOf(added),
    };
  });
}

/** The objects, interfaces and unions that a query can reach in the service itself. */
function queryableTypes(schema: GraphQLSchema): Set<GraphQLNamedType> {
  const reached = new Set<GraphQLNamedType>([schema.getQueryType() ?? []].flat());
  for (const type of reached) {
    const fields: AnyField[] = "getFields" in type ? Object.values(type.getFields()) : [];
    const possible = isAbstractType(type) ? schema.getPossibleTypes(type) : [];
    const next = [...fields.map((field) => getNamedType(field.type)), ...possible];
    for (const each of next.filter(isCompositeType)) reached.add(each);
  }
  return reached;
}

/** False if the user's schema lists its root types, and `Subscription` is not among them. */
function takesSubscriptions({ definitions }: DocumentNode): boolean {
  const roots = definitions.flatMap(
    (node) => ("operationTypes" in node && node.operationTypes) || [],
  );
  const own = roots.find(({ operation }) => operation === "subscription");
  if (own) return own.type.name.value === "Subscription";
  return !definitions.some(({ kind }) => kind === Kind.SCHEMA_DEFINITION);
}

function declaredSubscriptions({ definitions }: DocumentNode): Set<string> {
  const fields = definitions.flatMap((node) =>
    "fields" in node && node.name.value === "Subscription" ? [...(node.fields ?? [])] : [],
  );
  return new Set(fields.map(({ name }) => `Subscription.${name.value}`));
}

function warningFor({ entry, coordinate, fault }: Candidate): Problem {
  const message =
    `"${coordinate}" of "${entry.name}" is left out, because ${fault}. ` +
    `To choose, add "${coordinate}" or "!${coordinate}" to "hide".`;
  return { message, place: entry.placeOf() };
}
