/**
 * Collects the representations of an entity fetch.
 *
 * In: a fetch, and the records so far. Out: a list of distinct representations for each `_entities`
 * field.
 * For each record at the fetch's merge paths, write its key and required fields after what the
 * arena holds, and drop the text again if the list has it already. A record whose inputs failed is
 * left out, and gets their error. The texts last until the next write, so the request is made at
 * once.
 */
import { remember } from "../../../common/remember.js";
import type { SubgraphSelection } from "../../planner/plan.js";
import type { ExecutionContext } from "../execution-context.js";
import type { FieldError } from "../memory/field-errors.js";
import { TYPE } from "../memory/layout.js";
import { Literal } from "../memory/literal.js";
import { ContextValues } from "./context-values.js";
import { failFields, inheritedError } from "./fail-fields.js";
import type { PreparedFetch, PreparedTarget } from "./prepared-fetch.js";
import { RepresentationList } from "./representation-list.js";

const COMMA = new Literal(",");
const NO_CONTEXTS: readonly string[] = [];

export class RepresentationCollector {
  readonly entityLists: RepresentationList[] = [];
  private at: number;
  /** The lists besides each batch's own: for parts of merged targets, and by context values. */
  private extraLists: Map<string, RepresentationList> | undefined;

  constructor(private readonly context: ExecutionContext) {
    this.at = context.arena.usedBytes;
  }

  /** Leaves out any batch that has no entity. */
  collect({ fetch, batches }: PreparedFetch): RepresentationList[] {
    const { context } = this;
    for (let index = 0; index < batches.length; index++) {
      const { selection } = fetch.batches[index]!;
      let list: RepresentationList | undefined;
      for (const target of batches[index]!) {
        if (target.contexts.length > 0) {
          this.collectByContext(target);
          continue;
        }
        const records = context.recordsAt(target.target.mergePath);
        if (records.length === 0) continue;
        list ??= this.newList(selection, NO_CONTEXTS, records.length);
        for (const record of records) {
          if (!this.tryToAdd(list, target, record)) this.addUnmerged(target, record);
        }
      }
    }
    return this.entityLists.filter(({ count }) => count > 0);
  }

  /** Returns false if one of the record's inputs failed. */
  private tryToAdd(list: RepresentationList, target: PreparedTarget, record: number): boolean {
    const { arena, writer } = this.context;
    const prepared = target.entityFor(arena.table[record + TYPE]!);
    if (!prepared) return true;
    writer.begin();
    const end = writer.fields(prepared.template, record, writer.literal(COMMA, this.at));
    if (writer.hasErrors) return false;
    const entity = list.add(this.at, end, prepared.template.fields[0]?.key.length ?? 0);
    if (entity === list.count) this.at = end;
    // A repeat is dropped, but it took time to write: an eighth of what an answer's bytes take.
    else this.context.workLimit.spend((end - this.at) >> 3);
    list.addTarget(record, entity, prepared);
    return true;
  }

  /** One required field that failed must not cost an entity the fields that do not need it. */
  private addUnmerged(target: PreparedTarget, record: number): void {
    const { merged } = target;
    if (merged.length === 0) this.leaveOut(target, record, undefined);
    for (const member of merged) {
      const list = this.extraList(member.target.selection, NO_CONTEXTS);
      if (!this.tryToAdd(list, member, record)) this.leaveOut(member, record, undefined);
    }
  }

  /** An argument has one value for a whole `_entities` field, so each value gets its own. */
  private collectByContext(target: PreparedTarget): void {
    const values = new ContextValues(this.context, target);
    for (const record of values.records) {
      if (!target.entityFor(this.context.arena.table[record + TYPE]!)) continue;
      const found = values.of(record, this.at);
      if (!Array.isArray(found)) this.leaveOut(target, record, found);
      else if (!this.tryToAdd(this.extraList(target.target.selection, found), target, record)) {
        this.leaveOut(target, record, undefined);
      }
    }
  }

  private leaveOut(target: PreparedTarget, record: number, cause: FieldError | undefined): void {
    const { context } = this;
    const { template, reader, order } = target.entityFor(context.arena.table[record + TYPE]!)!;
    const finder = context.errorFinder();
    if (!cause) finder.searchFields(template, record);
    failFields(context.fieldErrors, reader, order, record, cause ?? inheritedError(finder));
  }

  private extraList(selection: SubgraphSelection, contexts: readonly string[]): RepresentationList {
    this.extraLists ??= new Map();
    const key = `${selection.text} [${contexts}]`;
    return remember(this.extraLists, key, () => this.newList(selection, contexts, 1));
  }

  private newList(
    selection: SubgraphSelection,
    contexts: readonly string[],
    expected: number,
  ): RepresentationList {
    const list = new RepresentationList(this.context.arena, selection, contexts, expected);
    this.entityLists.push(list);
    return list;
  }
}
