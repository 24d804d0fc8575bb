import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type NamedTypeNode,
  parse,
} from "graphql";
import { buildCompactSchema } from "./build-compact-schema.js";
import type { Links } from "./links.js";

const DEFER = parse(`
  "Lets the gateway send this fragment after the rest of the response."
  directive @defer(if: Boolean! = true, label: String) on FRAGMENT_SPREAD | INLINE_FRAGMENT
`).definitions;

/** A subgraph's own would make it answer in parts, which the gateway does not read. */
const DELIVERY = new Set(["defer", "stream"]);

const EXECUTABLE_LOCATION =
  /^(QUERY|MUTATION|SUBSCRIPTION|FIELD|(INLINE_)?FRAGMENT.*|VARIABLE_.*)$/;

interface Member {
  readonly directives?: readonly ConstDirectiveNode[];
  readonly arguments?: readonly Member[];
}

/** The supergraph without what is `@inaccessible`, and without the specs' own definitions. */
export function buildApiSchema(document: DocumentNode, links: Links): GraphQLSchema {
  const inaccessible = links.directiveName("inaccessible", "inaccessible");
  const isVisible = (node: Member): boolean =>
    !node.directives?.some(({ name }) => name.value === inaccessible);

  const hiddenTypes = new Set<string>();
  for (const node of document.definitions) {
    if (!("directives" in node && "name" in node && node.name)) continue;
    if (links.ownsType(node.name.value) || !isVisible(node as Member)) {
      hiddenTypes.add(node.name.value);
    }
  }
  const isShown = ({ name }: NamedTypeNode): boolean => !hiddenTypes.has(name.value);

  const isWhole = (node: Member): boolean =>
    isVisible(node) && (node.arguments?.every(isVisible) ?? true);

  /** Copies only what changes, since both schemas keep their nodes. */
  function visible<Node extends Member>(members: readonly Node[] = []): readonly Node[] {
    if (members.every(isWhole)) return members;
    return members
      .filter(isVisible)
      .map((node) => (isWhole(node) ? node : { ...node, arguments: visible(node.arguments) }));
  }

  function cut(node: DefinitionNode): DefinitionNode | undefined {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) {
      const locations = node.locations.filter(({ value }) => EXECUTABLE_LOCATION.test(value));
      const { value: name } = node.name;
      // Some subgraphs may lack a spec's directive, and would refuse a field that came with it.
      if (locations.length === 0 || DELIVERY.has(name) || links.ownsDirective(name))
        return undefined;
      return { ...node, locations, arguments: visible(node.arguments) };
    }
    if ("operationTypes" in node) {
      return {
        ...node,
        operationTypes: node.operationTypes?.filter(({ type }) => isShown(type)) ?? [],
      };
    }
    if ("name" in node && hiddenTypes.has(node.name?.value ?? "")) return undefined;
    return {
      ...node,
      ...("fields" in node && { fields: visible<Member>(node.fields) }),
      ...("values" in node && { values: visible(node.values) }),
      ...("types" in node && { types: node.types?.filter(isShown) }),
      ...("interfaces" in node && { interfaces: node.interfaces?.filter(isShown) }),
    } as DefinitionNode;
  }

  const definitions = [...document.definitions.flatMap((node) => cut(node) ?? []), ...DEFER];
  return buildCompactSchema({ kind: Kind.DOCUMENT, definitions });
}
