import type { GraphQLCompositeType, GraphQLField, GraphQLSchema, SelectionSetNode } from "graphql";
import type { ValueShape } from "./value-shape.js";

/** A composed graph: its schemas, and which subgraph can answer what. Never changed once loaded. */
export interface Supergraph {
  readonly sdl: string;
  /** Everything, with what is `@inaccessible` and the specs' own types. */
  readonly schema: GraphQLSchema;
  /** What clients see. */
  readonly apiSchema: GraphQLSchema;
  readonly subgraphs: readonly Subgraph[];
  readonly types: ReadonlyMap<string, CompositeType>;
  readonly overrideLabels: ReadonlySet<string>;
  /** The name that a spec's directive has here, if the spec is linked. */
  directiveName(spec: string, directive: string): string | undefined;
}

export interface Subgraph {
  /** Its index among the supergraph's subgraphs. */
  readonly id: number;
  readonly name: string;
  readonly url: string;
  /** The types that a variable can have there. A subgraph lacks even `Int` unless it uses it. */
  readonly inputTypes: Set<string>;
  /** The directives that may stand on each kind of operation. A supergraph has one list for all. */
  readonly directivesOn: Readonly<Record<OperationKind, ReadonlySet<string>>>;
}

export type OperationKind = "query" | "mutation" | "subscription";

export interface CompositeType {
  /** Its index among the supergraph's composite types. */
  readonly id: number;
  readonly name: string;
  readonly kind: "object" | "interface" | "union";
  readonly definition: GraphQLCompositeType;
  readonly accessible: boolean;
  readonly rootOf: OperationKind | undefined;
  readonly subgraphs: ReadonlySet<Subgraph>;
  /** The subgraphs that see this interface as one object type, through `@interfaceObject`. */
  readonly interfaceObjectIn: ReadonlySet<Subgraph>;
  /** With the keys of the interface objects that stand for it. */
  readonly keys: Key[];
  readonly fields: Map<string, TypeField>;
  /** The object types that a value of this type can have. */
  readonly possibleTypes: CompositeType[];
  /** The same, as each subgraph knows them. */
  readonly possibleTypesIn: Map<Subgraph, CompositeType[]>;
  /** The names of the type conditions that it meets: its own, its interfaces' and its unions'. */
  readonly conditions: Set<string>;
  /** The `@context` names that it sets for the fields below it. */
  readonly contexts: string[];
}

export interface Key {
  readonly subgraph: Subgraph;
  /** The type that the subgraph knows the entity as. */
  readonly owner: CompositeType;
  readonly fields: SelectionSetNode;
  readonly text: string;
  readonly resolvable: boolean;
}

export interface TypeField {
  readonly name: string;
  readonly definition: GraphQLField<unknown, unknown>;
  readonly shape: ValueShape;
  /** What it returns, unless that is a leaf. */
  readonly target: CompositeType | undefined;
  sources: FieldSource[];
}

/** A field as one subgraph declares it. */
export interface FieldSource {
  readonly subgraph: Subgraph;
  /** The type that has the field there: the field's own, or an interface object. */
  readonly owner: CompositeType;
  /** Its type there, which may be narrower than in the supergraph. */
  readonly typeText: string;
  readonly target: CompositeType | undefined;
  /** The subgraph can give it only where a `@provides` says so. */
  readonly external: boolean;
  readonly requires: SelectionSetNode | undefined;
  readonly provides: SelectionSetNode | undefined;
  readonly contextArguments: readonly ContextArgument[];
  /** A progressive `@override`: the source counts only while the label is in this state. */
  readonly label: { readonly name: string; readonly on: boolean } | undefined;
}

/** An argument that `@fromContext` fills from an ancestor. */
export interface ContextArgument {
  readonly name: string;
  readonly typeText: string;
  readonly context: string;
  readonly selection: SelectionSetNode;
}
