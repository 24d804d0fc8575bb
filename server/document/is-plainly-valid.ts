import {
  type ArgumentNode,
  DirectiveLocation,
  type DirectiveNode,
  doTypesOverlap,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLArgument,
  type GraphQLCompositeType,
  type GraphQLInputType,
  type GraphQLSchema,
  getNamedType,
  isCompositeType,
  isInputType,
  isLeafType,
  isNonNullType,
  isRequiredArgument,
  isTypeSubTypeOf,
  Kind,
  type NamedTypeNode,
  type NameNode,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  TypeNameMetaFieldDef,
  typeFromAST,
  type ValueNode,
} from "graphql";

/**
 * Whether a document of one operation surely passes the rules of `rules.ts`. Setting those up costs
 * more than planning does, so the usual document is checked here in one walk. False means only that
 * the rules have to decide. They also word the errors, and check what is rare: subscriptions,
 * introspection, list and object literals, and directives on definitions.
 * The operation must be within the limit on depth.
 */
export function isPlainlyValid(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  fragments: ReadonlyMap<string, FragmentDefinitionNode>,
): boolean {
  return new PlainCheck(schema, fragments).operation(operation);
}

interface Variable {
  readonly type: GraphQLInputType;
  readonly hasDefault: boolean;
  isUsed: boolean;
}

class PlainCheck {
  private readonly variables = new Map<string, Variable>();
  private readonly spread = new Set<FragmentDefinitionNode>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>,
  ) {}

  operation(node: OperationDefinitionNode): boolean {
    const root = node.operation !== "subscription" && this.schema.getRootType(node.operation);
    if (!root || node.directives?.length) return false;
    for (const { variable, defaultValue, directives, type: written } of node.variableDefinitions ??
      []) {
      const type = typeFromAST(this.schema, written);
      if (!isInputType(type) || directives?.length) return false;
      if (this.variables.has(variable.name.value)) return false;
      if (defaultValue && !isLeafLiteral(defaultValue, type)) return false;
      const hasDefault = defaultValue !== undefined && defaultValue.kind !== Kind.NULL;
      this.variables.set(variable.name.value, { type, hasDefault, isUsed: false });
    }
    if (!this.selectionSet(node.selectionSet, root)) return false;
    for (const { isUsed } of this.variables.values()) if (!isUsed) return false;
    return this.spread.size === this.fragments.size;
  }

  private selectionSet({ selections }: SelectionSetNode, parent: GraphQLCompositeType): boolean {
    for (const node of selections) if (!this.selection(node, parent)) return false;
    return true;
  }

  private selection(node: SelectionNode, parent: GraphQLCompositeType): boolean {
    if (node.kind === Kind.FIELD) {
      return this.directives(node.directives, DirectiveLocation.FIELD) && this.field(node, parent);
    }
    if (node.kind === Kind.INLINE_FRAGMENT) {
      const type = node.typeCondition ? this.condition(node.typeCondition, parent) : parent;
      if (!type || !this.directives(node.directives, DirectiveLocation.INLINE_FRAGMENT))
        return false;
      return this.selectionSet(node.selectionSet, type);
    }
    const fragment = this.fragments.get(node.name.value);
    if (!fragment || fragment.directives?.length) return false;
    const type = this.condition(fragment.typeCondition, parent);
    if (!type || !this.directives(node.directives, DirectiveLocation.FRAGMENT_SPREAD)) return false;
    if (this.spread.has(fragment)) return true;
    this.spread.add(fragment);
    return this.selectionSet(fragment.selectionSet, type);
  }

  private field(node: FieldNode, parent: GraphQLCompositeType): boolean {
    const name = node.name.value;
    const own = "getFields" in parent ? parent.getFields()[name] : undefined;
    const field = name === TypeNameMetaFieldDef.name ? TypeNameMetaFieldDef : own;
    if (!field || !this.arguments(node.arguments, field.args)) return false;
    const type = getNamedType(field.type);
    if (!node.selectionSet) return isLeafType(type);
    return isCompositeType(type) && this.selectionSet(node.selectionSet, type);
  }

  /** A fragment's type, if an object of the parent's type can have it. */
  private condition(
    node: NamedTypeNode,
    parent: GraphQLCompositeType,
  ): GraphQLCompositeType | undefined {
    const type = this.schema.getType(node.name.value);
    return isCompositeType(type) && doTypesOverlap(this.schema, type, parent) ? type : undefined;
  }

  private directives(nodes: readonly DirectiveNode[] | undefined, at: DirectiveLocation): boolean {
    if (!nodes?.length) return true;
    return nodes.every((node) => {
      const directive = this.schema.getDirective(node.name.value);
      if (!directive?.locations.includes(at) || named(nodes, directive.name) !== node) return false;
      return this.arguments(node.arguments, directive.args);
    });
  }

  private arguments(
    nodes: readonly ArgumentNode[] = [],
    known: readonly GraphQLArgument[],
  ): boolean {
    let matched = 0;
    for (const argument of known) {
      const node = named(nodes, argument.name);
      if (node ? !this.value(node.value, argument) : isRequiredArgument(argument)) return false;
      if (node) matched++;
    }
    // Any other is unknown or given twice.
    return matched === nodes.length;
  }

  private value(node: ValueNode, { type, defaultValue }: GraphQLArgument): boolean {
    if (node.kind !== Kind.VARIABLE) return isLeafLiteral(node, type);
    const variable = this.variables.get(node.name.value);
    if (!variable) return false;
    variable.isUsed = true;
    const mayBeLeftOut = variable.hasDefault || defaultValue !== undefined;
    const wanted = mayBeLeftOut && isNonNullType(type) ? type.ofType : type;
    return isTypeSubTypeOf(this.schema, variable.type, wanted);
  }
}

function isLeafLiteral(node: ValueNode, type: GraphQLInputType): boolean {
  if (node.kind === Kind.NULL) return !isNonNullType(type);
  const leaf = getNamedType(type);
  if (node.kind === Kind.LIST || node.kind === Kind.OBJECT || !isLeafType(leaf)) return false;
  try {
    return leaf.parseLiteral(node, undefined) !== undefined;
  } catch {
    return false;
  }
}

function named<Node extends { name: NameNode }>(
  nodes: readonly Node[],
  name: string,
): Node | undefined {
  return nodes.find((node) => node.name.value === name);
}
