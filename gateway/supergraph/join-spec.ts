import {
  type ASTNode,
  DirectiveLocation,
  type GraphQLCompositeType,
  GraphQLEnumType,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  parse,
  print,
  type SelectionSetNode,
} from "graphql";
import { messageOf } from "../../common/message-of.js";
import { remember } from "../../common/remember.js";
import { type Application, applications } from "./applications.js";
import type { Links } from "./links.js";
import type { Subgraph } from "./supergraph.js";
import { unquoteEnums } from "./unquote-enums.js";

/** The arguments of the join spec's directives, from v0.1 to v0.5. */
interface JoinDirectives {
  graph: { name: string; url: string };
  owner: { graph: string };
  type: { graph: string; key: string; resolvable: boolean; isInterfaceObject: boolean };
  implements: { graph: string; interface: string };
  unionMember: { graph: string; member: string };
  field: {
    graph: string;
    type: string;
    requires: string;
    provides: string;
    external: boolean;
    override: string;
    usedOverridden: boolean;
    overrideLabel: string;
    contextArguments: { name: string; type: string; context: string; selection: string }[];
  };
}

export type Join<Name extends keyof JoinDirectives> = Application<JoinDirectives[Name]>;

/** Reads the `join` directives, by which a composer records where each part came from. */
export class JoinSpec {
  readonly subgraphs: Subgraph[] = [];
  private readonly byEnumValue = new Map<string | undefined, Subgraph>();
  private readonly fieldSets = new Map<string, SelectionSetNode>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly links: Links,
  ) {
    const graphs = schema.getType(links.typeName("join", "Graph") ?? "");
    if (!(graphs instanceof GraphQLEnumType)) {
      throw new GraphQLError("The supergraph has no enum that lists its subgraphs.");
    }
    const directivesOn = {
      query: directivesAt(schema, DirectiveLocation.QUERY),
      mutation: directivesAt(schema, DirectiveLocation.MUTATION),
      subscription: directivesAt(schema, DirectiveLocation.SUBSCRIPTION),
    };
    for (const value of graphs.getValues()) {
      const [{ name = value.name, url = "" } = {}] = this.on(value, "graph");
      const id = this.subgraphs.length;
      const subgraph = { id, name, url, inputTypes: new Set<string>(), directivesOn };
      this.subgraphs.push(subgraph);
      this.byEnumValue.set(value.name, subgraph);
    }
  }

  on<Name extends keyof JoinDirectives>(
    element: Parameters<typeof applications>[0],
    name: Name,
  ): Join<Name>[] {
    return applications(element, this.links.directiveName("join", name));
  }

  /** Whether this version of the spec has the directive. */
  has(name: keyof JoinDirectives): boolean {
    return Boolean(this.schema.getDirective(this.links.directiveName("join", name) ?? ""));
  }

  subgraphOf({ graph, node }: Join<"owner">): Subgraph {
    const subgraph = this.byEnumValue.get(graph);
    if (subgraph) return subgraph;
    throw new GraphQLError(`"${graph}" is not one of the supergraph's subgraphs.`, { nodes: node });
  }

  /** @param parents The types that it may select from. */
  fieldSet(text: string, at: ASTNode, parents: readonly GraphQLCompositeType[]): SelectionSetNode {
    const written = this.parsed(text, at);
    if (!text.includes('"')) return written;
    const meant = parents.reduce((set, type) => unquoteEnums(set, type, this.schema), written);
    return meant === written ? written : this.parsed(print(meant), at);
  }

  /** Equal texts give the same node, which lets the planner remember them by identity. */
  private parsed(text: string, at: ASTNode): SelectionSetNode {
    return remember(this.fieldSets, text, () => parseFieldSet(text, at));
  }
}

function directivesAt(schema: GraphQLSchema, location: DirectiveLocation): Set<string> {
  const directives = schema.getDirectives().filter(({ locations }) => locations.includes(location));
  return new Set(directives.map(({ name }) => name));
}

function parseFieldSet(text: string, at: ASTNode): SelectionSetNode {
  try {
    const braced = text.trimStart().startsWith("{") ? text : `{${text}\n}`;
    const [operation] = parse(braced, { noLocation: true }).definitions;
    if (operation?.kind === Kind.OPERATION_DEFINITION) return operation.selectionSet;
    throw new Error("It is not a selection.");
  } catch (error) {
    const message = `The field set ${JSON.stringify(text)} is not valid: ${messageOf(error)}`;
    throw new GraphQLError(message, { nodes: at });
  }
}
