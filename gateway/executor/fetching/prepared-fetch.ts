import { remember } from "../../../common/remember.js";
import type { Operation } from "../../../server/document/operation.js";
import { sentVariableName } from "../../operation/print-value.js";
import { type PrintedRequest, printRequest } from "../../planner/fetches/print-request.js";
import type { Fetch, FetchTarget, Representation, SubgraphSelection } from "../../planner/plan.js";
import { ObjectReader } from "../reading/readers.js";
import type { Template, Templates, TypeTemplate } from "../writing/templates.js";
import type { EntityReader } from "./entity-list.js";

/** How an entity of one type is sent, and what comes back for it. */
export interface PreparedEntity extends EntityReader {
  readonly template: TypeTemplate;
}

/** A plan's `FetchTarget`, made ready for the scanner and the writer. */
export class PreparedTarget {
  readonly reader: ObjectReader;
  readonly contexts: readonly Template[];
  private readonly entities = new Map<number, PreparedEntity | null>();
  private lazyMerged: readonly PreparedTarget[] | undefined;

  constructor(
    readonly target: FetchTarget,
    private readonly templates: Templates,
  ) {
    this.reader = new ObjectReader(target.responseShape, true);
    this.contexts = target.contexts.map(({ projection }) => templates.of(projection));
  }

  get merged(): readonly PreparedTarget[] {
    this.lazyMerged ??= this.target.merged.map(
      (target) => new PreparedTarget(target, this.templates),
    );
    return this.lazyMerged;
  }

  /** Null for a type that the fetch is not for. */
  entityFor(typeId: number): PreparedEntity | null {
    const known = this.entities.get(typeId);
    if (known !== undefined) return known;
    const representation = this.representationFor(typeId);
    const { reader } = this;
    const prepared = representation && {
      template: this.templates.ofRepresentation(representation),
      reader,
      order: reader.needsType ? reader.fields : reader.orderFor(representation.owner),
    };
    this.entities.set(typeId, prepared ?? null);
    return prepared ?? null;
  }

  private representationFor(typeId: number): Representation | undefined {
    for (const [type, representation] of this.target.representations ?? []) {
      if (type.id === typeId || type.kind === "interface") return representation;
    }
    return undefined;
  }
}

/** A request, with the constant start of its body. */
export interface PreparedRequest extends PrintedRequest {
  readonly opening: Buffer;
  /** What stands before the value of each of `variables`. */
  readonly variableKeys: readonly string[];
  /** Kept for root fields that take no variables. */
  constantBody: Buffer | undefined;
}

/** How many differing choices of batches keep their printed request. */
const KEPT_REQUESTS = 8;

export class PreparedFetch {
  readonly batches: readonly (readonly PreparedTarget[])[];
  readonly isRoot: boolean;
  private readonly requests = new Map<string, PreparedRequest>();
  private readonly selectionIds = new Map<SubgraphSelection, number>();
  private whole: PreparedRequest | undefined;

  constructor(
    readonly fetch: Fetch,
    private readonly operation: Operation,
    templates: Templates,
  ) {
    this.batches = fetch.batches.map(({ targets }) =>
      targets.map((target) => new PreparedTarget(target, templates)),
    );
    this.isRoot = fetch.batches[0]?.targets[0]?.representations === undefined;
  }

  /** The request for these lists. Usually there is one for each batch. */
  requestFor(lists: readonly { readonly selection: SubgraphSelection }[]): PreparedRequest {
    const { batches } = this.fetch;
    let isWhole = lists.length === batches.length;
    for (let index = 0; isWhole && index < lists.length; index++) {
      isWhole = lists[index]!.selection === batches[index]!.selection;
    }
    if (isWhole && this.whole) return this.whole;
    const selections = lists.map(({ selection }) => selection);
    if (isWhole) {
      this.whole = this.print(selections);
      return this.whole;
    }
    const { requests, selectionIds: ids } = this;
    const key = selections.map((selection) => remember(ids, selection, () => ids.size)).join();
    if (!requests.has(key) && requests.size === KEPT_REQUESTS) requests.clear();
    return remember(requests, key, () => this.print(selections));
  }

  private print(selections: readonly SubgraphSelection[]): PreparedRequest {
    const printed = printRequest(this.fetch, selections, this.operation);
    const head = JSON.stringify({ query: printed.query, operationName: this.operation.name });
    return {
      query: printed.query,
      variables: printed.variables,
      lists: printed.lists,
      constantBody: undefined,
      opening: Buffer.from(`${head.slice(0, -1)},"variables":{`),
      variableKeys: printed.variables.map((name) => `"${sentVariableName(name)}":`),
    };
  }
}
