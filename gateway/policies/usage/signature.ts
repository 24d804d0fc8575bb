/**
 * Works out what may be told of an operation.
 *
 * In: a valid operation. Out: its document with nothing of the client's data in it, and the schema
 * coordinates that it uses. Strings and numbers are blanked, aliases are numbered, and whatever has
 * no order is sorted, as Apollo and Hive sort it. So operations that differ only in those ways get
 * the same document, which is still valid and plans as they do.
 */
import {
  type ASTNode,
  type DocumentNode,
  type ExecutableDefinitionNode,
  type GraphQLSchema,
  getNamedType,
  isScalarType,
  Kind,
  type NameNode,
  TypeInfo,
  type VariableNode,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { type CoordinatesUsed, coordinatesUsed } from "../../../common/coordinates-used.js";
import { remember } from "../../../common/remember.js";
import type { Operation } from "../../../server/document/operation.js";

export interface Signature {
  readonly kind: Operation["kind"];
  readonly name: string | undefined;
  readonly document: DocumentNode;
  readonly coordinates: CoordinatesUsed;
}

export function signatureOf(operation: Operation, schema: GraphQLSchema): Signature {
  const own: DocumentNode = { kind: Kind.DOCUMENT, definitions: definitionsOf(operation) };
  const { kind, name } = operation;
  return {
    kind,
    name: name && detached(name),
    document: redact(own, schema),
    coordinates: coordinatesUsed(own, schema),
  };
}

/** A copy. A text made from slices of the client's document would keep all of that in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

function definitionsOf({ definition, fragments }: Operation): ExecutableDefinitionNode[] {
  const found = new Set<ExecutableDefinitionNode>([definition]);
  for (const node of fragments.size > 0 ? found : []) {
    visit(node, {
      FragmentSpread({ name }) {
        const fragment = fragments.get(name.value);
        if (fragment) found.add(fragment);
      },
    });
  }
  return sorted([...found]);
}

function redact(document: DocumentNode, schema: GraphQLSchema): DocumentNode {
  const types = new TypeInfo(schema);
  const aliases = new Map<string, NameNode>();
  const inScalar = (): boolean => isScalarType(getNamedType(types.getInputType()));
  const blank = { kind: Kind.STRING, value: "" };
  const withSortedDirectives = <Node extends { directives?: readonly ASTNode[] }>(
    node: Node,
  ): Node => ({
    ...node,
    directives: sorted(node.directives),
  });

  const visitor = visitWithTypeInfo(types, {
    OperationDefinition: (node) => ({
      ...node,
      description: undefined,
      variableDefinitions: sorted(node.variableDefinitions),
    }),
    VariableDefinition: (node) => ({ ...node, description: undefined }),
    FragmentDefinition: (node) => withSortedDirectives({ ...node, description: undefined }),
    FragmentSpread: withSortedDirectives,
    InlineFragment: withSortedDirectives,
    SelectionSet: (node) => ({ ...node, selections: sorted(node.selections) }),
    Directive: (node) => ({ ...node, arguments: sorted(node.arguments) }),
    Field: (node) => ({
      ...node,
      alias: node.alias && remember(aliases, node.alias.value, () => numbered(aliases.size)),
      arguments: sorted(node.arguments),
    }),
    IntValue: { leave: (node) => ({ ...node, value: "0" }) },
    FloatValue: { leave: (node) => ({ ...node, value: "0" }) },
    StringValue: { leave: () => blank },
    // A custom scalar takes any bare word, and an object with any keys.
    EnumValue: { leave: () => (inScalar() ? blank : undefined) },
    ObjectValue: {
      leave(node) {
        if (!inScalar()) return undefined;
        const fields = variablesIn(node).map((value, index) => ({
          kind: Kind.OBJECT_FIELD,
          name: numbered(index),
          value,
        }));
        return { kind: Kind.OBJECT, fields };
      },
    },
  });
  return visit(document, visitor);
}

function numbered(index: number): NameNode {
  return { kind: Kind.NAME, value: `_${index + 1}` };
}

function variablesIn(node: ASTNode): VariableNode[] {
  const found: VariableNode[] = [];
  visit(node, { Variable: (variable) => void found.push(variable) });
  return found;
}

/** By kind and then by name. */
function sorted<Node extends ASTNode>(nodes: readonly Node[] = []): Node[] {
  const keyed = nodes.map((node) => {
    const named: ASTNode = node.kind === Kind.VARIABLE_DEFINITION ? node.variable : node;
    return { node, key: `${node.kind} ${("name" in named && named.name?.value) || ""}` };
  });
  keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  return keyed.map(({ node }) => node);
}
