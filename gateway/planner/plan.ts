import type { Operation } from "../../server/document/operation.js";
import type { Field } from "../operation/selection.js";
import type { CompositeType, OperationKind, Subgraph } from "../supergraph/supergraph.js";
import type { ValueShape } from "../supergraph/value-shape.js";

/**
 * How to answer one operation. Fetches fill slots, and projections say how to make JSON from slots:
 * the client's answer, and the representations that later fetches send.
 */
export interface Plan {
  readonly operation: Operation;
  readonly output: Projection;
  /** Each stands after those it waits for, at the index of its id. */
  readonly fetches: readonly Fetch[];
  /** The `@defer` fragments. */
  readonly deferred: readonly DeferredFragment[];
}

/** Where in the response fetched objects are merged, such as `topProducts.reviews`. */
export interface MergePath {
  readonly type: CompositeType;
  /** The slot whose value these objects are. The root has none. */
  readonly parent: Slot | undefined;
  readonly slots: readonly Slot[];
  /** A `@fromContext` below reads from above, so equal entities here may not share their fields. */
  readonly unshared: boolean;
}

/** Room for one value in every object of a merge path. */
export interface Slot {
  readonly mergePath: MergePath;
  readonly index: number;
  /** The first field that asked for it. */
  readonly field: Field;
  /** False for keys and required fields that the client did not ask for. */
  readonly isClientField: boolean;
}

export interface Projection {
  readonly mergePath: MergePath;
  /** By object type. An interface has a case when the objects' own types make no difference. */
  readonly cases: ReadonlyMap<CompositeType, ProjectedCase>;
}

export interface ProjectedCase {
  readonly fields: readonly ProjectedField[];
  readonly deferred: readonly DeferredProjection[];
}

export interface ProjectedField {
  readonly field: Field;
  readonly shape: ValueShape;
  /** None for a field that the gateway answers itself, denies, or cannot get. */
  readonly slot: Slot | undefined;
  readonly child: Projection | undefined;
}

export interface DeferredProjection {
  readonly deferredFragment: DeferredFragment;
  readonly projection: Projection;
}

/** One `@defer` fragment at one merge path. */
export interface DeferredFragment {
  readonly id: number;
  readonly label: string | undefined;
  readonly parent: DeferredFragment | undefined;
}

/** One request to one subgraph. */
export interface Fetch {
  readonly id: number;
  readonly subgraph: Subgraph;
  readonly kind: OperationKind;
  /** The fetches that must have ended first. */
  readonly after: readonly number[];
  /** None if the first payload needs it. */
  readonly deferredFragment: DeferredFragment | undefined;
  /** For a mutation's own fields: how many root fields come before them. */
  readonly fieldsBefore: number;
  /** Either one batch of root fields, or one for each `_entities` field. */
  readonly batches: readonly Batch[];
}

/** The merge paths that want the same selection, and so share one list of representations. */
export interface Batch {
  readonly selection: SubgraphSelection;
  readonly targets: readonly FetchTarget[];
}

export interface SubgraphSelection {
  /** Without its braces. */
  readonly text: string;
  /** The client's variables that it uses. */
  readonly variables: readonly string[];
  /** The definitions of the named fragments that it uses. */
  readonly fragments: readonly string[];
  /** The types of its `@fromContext` arguments. */
  readonly contextTypes: readonly string[];
}

/** What one fetch does for the objects of one merge path. */
export interface FetchTarget {
  readonly mergePath: MergePath;
  readonly selection: SubgraphSelection;
  readonly responseShape: ResponseShape;
  /** By object type; an interface's applies to every object. None for root fields. */
  readonly representations: ReadonlyMap<CompositeType, Representation> | undefined;
  readonly contexts: readonly ContextValue[];
  /** The targets that were merged into it, for an object that has the inputs of only some. */
  readonly merged: readonly FetchTarget[];
}

export interface Representation {
  /** The type that the subgraph knows the entity as. */
  readonly owner: CompositeType;
  readonly fields: readonly ProjectedField[];
}

/** A `@fromContext` argument: the one leaf that `projection` has, in an ancestor. */
export interface ContextValue {
  readonly typeText: string;
  readonly projection: Projection;
}

/** Which slots the keys of a subgraph's objects go to. */
export interface ResponseShape {
  readonly mergePath: MergePath;
  /** The objects' type, unless they name their own. */
  readonly type: CompositeType;
  /** What `__typename` may be. None if it is not needed. */
  readonly possibleTypes: readonly CompositeType[] | undefined;
  /** Whether `__typename` is asked, needed or not. It comes first. */
  readonly hasTypename: boolean;
  readonly fields: readonly ResponseField[];
}

export interface ResponseField {
  readonly key: string;
  readonly slot: Slot;
  readonly child: ResponseShape | undefined;
  /** The subgraph's types that have it. None if all do. */
  readonly on: readonly CompositeType[] | undefined;
}
