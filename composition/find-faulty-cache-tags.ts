import {
  type Directive,
  type FieldDefinition,
  isFederationDirectiveDefinedInSchema,
  isInputObjectType,
  isLeafType,
  isNonNullType,
  type ObjectType,
  parseFieldSetArgument,
  type SelectionSet,
  type Subgraph,
  type Subgraphs,
  type Type,
} from "@apollo/federation-internals";
import { parseTagFormat } from "../common/cache-tag-format.js";
import type { Finding } from "./finding.js";
import { findingOfError } from "./finding-of-error.js";
import type { Locator } from "./locator.js";

type Tagged = ObjectType | FieldDefinition<ObjectType>;

/** Warns of each `@cacheTag` that can give no tag. The composer does not look at formats. */
export function findFaultyCacheTags(subgraphs: Subgraphs, locator: Locator): Finding[] {
  return subgraphs.values().flatMap((subgraph) => {
    const definition = subgraph.metadata().cacheTagDirective();
    if (!isFederationDirectiveDefinedInSchema(definition)) return [];
    return [...definition.applications()].flatMap((use: Directive): Finding[] => {
      const [element, { format }] = [use.parent as Tagged, use.arguments()];
      const fault = faultOf(format, element, subgraph);
      if (!fault) return [];
      const message = `[${subgraph.name}] The @cacheTag ${JSON.stringify(format)} of "${element.coordinate}" ${fault}.`;
      const nodes = use.sourceAST && [use.sourceAST];
      const finding = findingOfError({ message, nodes }, locator);
      return [{ ...finding, severity: "warning", code: "CACHE_TAG_INVALID" }];
    });
  });
}

function faultOf(format: string, element: Tagged, subgraph: Subgraph): string | undefined {
  const isField = element.kind === "FieldDefinition";
  const keys = isField ? [] : keysOf(element, subgraph);
  if (isField ? !element.parent.isQueryRootType() : keys.length === 0) {
    return "does nothing: only a field of Query or an entity with a resolvable @key can have one";
  }
  const source = isField ? "$args" : "$key";
  const paths = parseTagFormat(format)?.filter((part) => typeof part !== "string");
  if (!paths || paths.some(([first]) => first !== source)) {
    return `may have only paths such as {${source}.id} in braces`;
  }
  const wrong = paths.find(([, name = "", ...rest]) =>
    isField
      ? !leadsToLeaf(element.argument(name)?.type, rest)
      : !keys.every((key) => selectsLeaf(key, [name, ...rest])),
  );
  const expected = isField ? "among the field's arguments" : "in every @key";
  return wrong && `uses ${wrong.join(".")}, which is not a single scalar or enum ${expected}`;
}

function keysOf(type: ObjectType, subgraph: Subgraph): SelectionSet[] {
  return type
    .appliedDirectivesOf(subgraph.metadata().keyDirective())
    .filter((key) => key.arguments().resolvable !== false)
    .map((directive) => parseFieldSetArgument({ parentType: type, directive }));
}

function leadsToLeaf(type: Type | undefined, [name, ...rest]: readonly string[]): boolean {
  const single = type && isNonNullType(type) ? type.ofType : type;
  if (!single || name === undefined) return single !== undefined && isLeafType(single);
  return isInputObjectType(single) && leadsToLeaf(single.field(name)?.type, rest);
}

function selectsLeaf(key: SelectionSet | undefined, [name, ...rest]: readonly string[]): boolean {
  return (key?.selections() ?? []).some((each) => {
    if (each.kind !== "FieldSelection" || each.element.name !== name) return false;
    const { type } = each.element.definition;
    return rest.length > 0 ? selectsLeaf(each.selectionSet, rest) : leadsToLeaf(type, []);
  });
}
