import {
  type GraphQLDirective,
  type GraphQLNamedType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  specifiedDirectives,
} from "graphql";
import {
  appliedDirectives,
  argumentValue,
  type SchemaElement,
} from "../../common/applied-directives.js";
import { COMPLEXITY } from "./complexity.js";
import { isMetadata } from "./directive-purpose.js";
import { FEDERATION_1, FEDERATION_2 } from "./federation-link.js";
import { KIT_DIRECTIVES } from "./kit-directives.js";
import type { Subgraph } from "./subgraph.js";

/** The user's directives that are in use, and that only a handler gives a meaning. */
export function directivesNeedingHandlers(subgraph: Subgraph): GraphQLDirective[] {
  const { schema, ownDirectives } = subgraph;
  const applied = new Set(
    Object.values(schema.getTypeMap())
      .flatMap(handledElements)
      .flatMap((element) => appliedDirectives(element).map(({ name }) => name.value)),
  );
  return [...ownDirectives]
    .filter(handlerTest(subgraph))
    .filter((name) => applied.has(name))
    .flatMap((name) => schema.getDirective(name) ?? []);
}

/** Whether only a handler gives the directive of this name a meaning. */
export function handlerTest(subgraph: Subgraph): (name: string) => boolean {
  const { schema, federation, ownDirectives, hiddenDirectives } = subgraph;
  // A schema may declare federation's itself, as other subgraph libraries ask it to.
  // In federation 1, an `@authenticated` or a `@policy` is the user's own.
  const federations = federation.major < 2 ? FEDERATION_1 : [...FEDERATION_1, ...FEDERATION_2];
  const readElsewhere = new Set([
    ...hiddenDirectives,
    ...specifiedDirectives.map(({ name }) => name),
    ...[...KIT_DIRECTIVES, COMPLEXITY].map(({ name }) => name.value),
    ...federations.map(federation.nameOf),
    ...appliedDirectives(schema, federation.nameOf("composeDirective")).map((directive) =>
      argumentValue<string>(directive, "name")?.slice(1),
    ),
  ]);
  return (name) => ownDirectives.has(name) && !readElsewhere.has(name) && !isMetadata(name);
}

/** The parts of a type on which handlers run. */
export function handledElements(type: GraphQLNamedType): SchemaElement[] {
  if (isInputObjectType(type)) return [type, ...Object.values(type.getFields())];
  if (!isObjectType(type) && !isInterfaceType(type)) return [];
  return [type, ...Object.values(type.getFields()).flatMap((field) => [field, ...field.args])];
}
