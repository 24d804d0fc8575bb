import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { DirectedFragment } from "../../operation/forwarded-directives.js";
import { TYPENAME } from "../../operation/selection.js";
import type { CompositeType, Subgraph } from "../../supergraph/supergraph.js";
import type { ContextValue, ResponseField, ResponseShape, SubgraphSelection } from "../plan.js";
import type { SelectionSetBuilder, SubgraphField } from "../steps/selection-set-builder.js";
import { contextVariable, fragmentName } from "./print-request.js";
import { isForAll, type ResponseKey, responseKeysOf } from "./response-keys.js";

interface Printed {
  readonly selection: SubgraphSelection;
  readonly responseShape: ResponseShape;
}

interface Top {
  readonly isEntity: boolean;
  readonly contexts: readonly ContextValue[];
}

/** Neighbouring fields that stand in the same directed fragments. */
interface Run {
  readonly around: readonly DirectedFragment[];
  text: string;
}

/** A selection that is needed twice becomes a named fragment from this length on. */
const FRAGMENT_LENGTH = 60;

/** Prints the selection sets of one request, and says where each key of the answer goes. */
export class SelectionPrinter {
  private readonly printed = new Map<SelectionSetBuilder, Printed>();
  private readonly fragmentNames = new Map<string, string>();

  constructor(
    private readonly subgraph: Subgraph,
    private readonly budget: WorkBudget,
  ) {}

  /** The selection sets of one merge path, as one selection under `_entities` or at the root. */
  printTop(selectionSets: readonly SelectionSetBuilder[], { isEntity, contexts }: Top): Printed {
    const { selection, responseShape } = this.print(selectionSets, () => !isEntity);
    // Bounds what is sent, since a long literal may stand under many types or aliases.
    for (const { length } of [selection.text, ...selection.fragments])
      this.budget.spend(length >> 2);
    const contextTypes = contexts.map(({ typeText }) => typeText);
    return { selection: { ...selection, contextTypes }, responseShape };
  }

  private printChildren(selectionSets: readonly SelectionSetBuilder[]): Printed {
    const first = selectionSets[0] as SelectionSetBuilder;
    const print = (): Printed =>
      this.print(selectionSets, (entry) => isForAll(entry, first, this.subgraph));
    return selectionSets.length === 1 ? remember(this.printed, first, print) : print();
  }

  private print(
    selectionSets: readonly SelectionSetBuilder[],
    needsNoCondition: (entry: ResponseKey) => boolean,
  ): Printed {
    const { mergePath, type } = selectionSets[0] as SelectionSetBuilder;
    const possibleTypes = selectionSets.find(
      (selectionSet) => selectionSet.possibleTypes,
    )?.possibleTypes;
    const variables = new Set<string>();
    const fragments = new Set<string>();
    const runs = new Map<CompositeType | undefined, Run[]>([[undefined, []]]);
    const fields: ResponseField[] = [];

    for (const entry of responseKeysOf(selectionSets)) {
      const { key, pick, children } = entry;
      const on = needsNoCondition(entry) ? undefined : entry.owners;
      const child = pick.child && this.printChildren(children);
      let text = printHead(key, pick);
      if (pick.child && child) {
        const isRepeated = pick.child.uses > entry.owners.length || (on?.length ?? 0) > 1;
        text += `{${isRepeated ? this.spread(pick.child, child, fragments) : child.selection.text}}`;
        for (const name of child.selection.variables) variables.add(name);
        for (const fragment of child.selection.fragments) fragments.add(fragment);
      }
      for (const name of pick.field.variables) variables.add(name);
      for (const owner of on ?? [undefined]) {
        append(
          remember(runs, owner, () => []),
          pick.field.around,
          text,
        );
      }
      this.budget.spend(4 + ((text.length * (on?.length ?? 1)) >> 6));
      fields.push({ key, slot: pick.slot, child: child?.responseShape, on });
    }

    const hasTypename = possibleTypes !== undefined || fields.length === 0;
    const texts = [...runs].flatMap(([owner, ofOwner]) => {
      const list = ofOwner.map((run) => this.enclose(run, owner ?? type, fragments));
      return owner ? `...on ${owner.name}{${list.join(" ")}}` : list;
    });
    const text = (hasTypename ? [TYPENAME, ...texts] : texts).join(" ");
    // In the order of the answer: what all types have comes first.
    fields.sort((a, b) => Number(a.on !== undefined) - Number(b.on !== undefined));
    return {
      selection: { text, variables: [...variables], fragments: [...fragments], contextTypes: [] },
      responseShape: { mergePath, type, possibleTypes, hasTypename, fields },
    };
  }

  private spread(
    { type }: SelectionSetBuilder,
    { selection: { text } }: Printed,
    used: Set<string>,
  ): string {
    // A subgraph may have a name of its own for a root type.
    if (text.length < FRAGMENT_LENGTH || type.rootOf) return text;
    return `...${this.define(`on ${type.name}{${text}}`, used)}`;
  }

  private enclose({ around, text }: Run, type: CompositeType, used: Set<string>): string {
    return around.reduceRight((inner, { onUse, onDefinition }) => {
      const head = onDefinition === undefined ? `...${onUse}` : `on ${type.name}${onDefinition}`;
      const body = `${head}{${inner}}`;
      this.budget.spend(4 + (body.length >> 6));
      return onDefinition === undefined ? body : `...${this.define(body, used)}${onUse}`;
    }, text);
  }

  /** Returns the fragment's name. */
  private define(body: string, used: Set<string>): string {
    const { fragmentNames: names } = this;
    const name = remember(names, body, () => fragmentName(names.size, body));
    used.add(`fragment ${name} ${body}`);
    return name;
  }
}

function append(runs: Run[], around: Run["around"], text: string): void {
  const last = runs.at(-1);
  const isSame =
    last?.around.length === around.length && around.every((it, at) => it === last.around[at]);
  if (isSame) last.text += ` ${text}`;
  else runs.push({ around, text });
}

function printHead(key: string, { field, source }: SubgraphField): string {
  const fromContext = source.contextArguments.map(
    ({ name }, index) => `${name}:$${contextVariable(index)}`,
  );
  const argumentText =
    fromContext.length === 0
      ? field.argumentText
      : `(${[field.argumentText.slice(1, -1), ...fromContext].filter(Boolean).join(",")})`;
  return `${key === field.name ? "" : `${key}:`}${field.name}${argumentText}${field.directiveText}`;
}
