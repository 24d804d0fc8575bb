import { remember } from "../../../common/remember.js";
import type { WorkBudget } from "../../../server/document/work-budget.js";
import type { DirectedFragment } from "../../operation/forwarded-directives.js";
import { TYPENAME } from "../../operation/selection.js";
import type { CompositeType, Subgraph } from "../../supergraph/supergraph.js";
import type { ContextValue, ResponseField, ResponseShape, SubgraphSelection } from "../plan.js";
import type { SelectionSetBuilder, SubgraphField } from "../steps/fetch-step.js";
import { contextVariable, fragmentName } from "./print-request.js";
import { isForAll, responseKeysOf } from "./response-keys.js";

interface Printed {
  readonly selection: SubgraphSelection;
  readonly responseShape: ResponseShape;
}

/** Neighbouring fields that stand in the same directed fragments. */
interface Run {
  readonly around: readonly DirectedFragment[];
  text: string;
}

/** A selection that is needed twice becomes a named fragment from this length on. */
const FRAGMENT_LENGTH = 60;

const NONE: readonly never[] = [];

/** The variables and the named fragments that a selection uses. Most use none. */
class Uses {
  variables: Set<string> | undefined;
  fragments: Set<string> | undefined;

  add(variables: readonly string[], fragments: readonly string[]): void {
    for (const name of variables) this.variables = (this.variables ?? new Set<string>()).add(name);
    for (const text of fragments) this.fragments = (this.fragments ?? new Set<string>()).add(text);
  }
}

/** Prints the selection sets of one request, and says where each key of the response goes. */
export class SelectionPrinter {
  private readonly printed = new Map<SelectionSetBuilder, Printed>();
  private fragmentNames: Map<string, string> | undefined;

  constructor(
    private readonly subgraph: Subgraph,
    private readonly budget: WorkBudget,
  ) {}

  /** The selection sets at one merge path, as one selection under `_entities` or at the root. */
  printTop(
    sets: readonly SelectionSetBuilder[],
    isEntity: boolean,
    contexts: readonly ContextValue[],
  ): Printed {
    const contextTypes = contexts.length > 0 ? contexts.map(({ typeText }) => typeText) : NONE;
    const printed = this.print(sets, isEntity ? "entity" : "root", contextTypes);
    // Bounds what is sent, since a long literal may stand under many types or aliases.
    this.budget.spend(printed.selection.text.length >> 2);
    for (const { length } of printed.selection.fragments) this.budget.spend(length >> 2);
    return printed;
  }

  private printChildren(sets: readonly SelectionSetBuilder[]): Printed {
    if (sets.length > 1) return this.print(sets, "field", NONE);
    const only = sets[0] as SelectionSetBuilder;
    let printed = this.printed.get(only);
    if (!printed) {
      printed = this.print(sets, "field", NONE);
      this.printed.set(only, printed);
    }
    return printed;
  }

  private print(
    sets: readonly SelectionSetBuilder[],
    under: "root" | "entity" | "field",
    contextTypes: readonly string[],
  ): Printed {
    const first = sets[0] as SelectionSetBuilder;
    const { mergePath, type } = first;
    const possibleTypes = sets.find((set) => set.possibleTypes)?.possibleTypes;
    const uses = new Uses();
    let forAll: Run[] | undefined;
    let byOwner: Map<CompositeType, Run[]> | undefined;

    const fields = responseKeysOf(sets).map((responseKey): ResponseField => {
      const { key, selected, owners, children } = responseKey;
      const { field, slot } = selected;
      const needsCondition =
        under === "entity" || (under === "field" && !isForAll(responseKey, first, this.subgraph));
      const on = needsCondition ? owners : undefined;
      const child = children && this.printChildren(children);
      let text = printHead(key, selected);
      if (selected.child && child) {
        const isRepeated = selected.child.uses > owners.length || (on?.length ?? 0) > 1;
        text += `{${isRepeated ? this.spread(selected.child, child, uses) : child.selection.text}}`;
        uses.add(child.selection.variables, child.selection.fragments);
      }
      if (field.variables.length > 0) uses.add(field.variables, NONE);
      if (!on) forAll = append(forAll, field.around, text);
      for (const owner of on ?? NONE) {
        byOwner ??= new Map();
        byOwner.set(owner, append(byOwner.get(owner), field.around, text));
      }
      this.budget.spend(4 + ((text.length * (on?.length ?? 1)) >> 6));
      return { key, slot, child: child?.responseShape, on };
    });

    const hasTypename = possibleTypes !== undefined || fields.length === 0;
    let text = this.printRuns(hasTypename ? TYPENAME : "", forAll ?? NONE, type, uses);
    byOwner?.forEach((runs, owner) => {
      text = joined(text, `...on ${owner.name}{${this.printRuns("", runs, owner, uses)}}`);
    });
    // In the order of the response: what all types have comes first.
    if (byOwner && forAll) fields.sort((a, b) => (a.on ? 1 : 0) - (b.on ? 1 : 0));
    const variables = uses.variables ? [...uses.variables] : NONE;
    const fragments = uses.fragments ? [...uses.fragments] : NONE;
    return {
      selection: { text, variables, fragments, contextTypes },
      responseShape: { mergePath, type, possibleTypes, hasTypename, fields },
    };
  }

  private printRuns(start: string, runs: readonly Run[], type: CompositeType, used: Uses): string {
    let text = start;
    for (const run of runs) {
      text = joined(text, run.around.length > 0 ? this.enclose(run, type, used) : run.text);
    }
    return text;
  }

  private spread(
    { type }: SelectionSetBuilder,
    { selection: { text } }: Printed,
    used: Uses,
  ): string {
    // A subgraph may have a name of its own for a root type.
    if (text.length < FRAGMENT_LENGTH || type.rootOf) return text;
    return `...${this.define(`on ${type.name}{${text}}`, used)}`;
  }

  private enclose({ around, text }: Run, type: CompositeType, used: Uses): string {
    return around.reduceRight((inner, { onUse, onDefinition }) => {
      const head = onDefinition === undefined ? `...${onUse}` : `on ${type.name}${onDefinition}`;
      const body = `${head}{${inner}}`;
      this.budget.spend(4 + (body.length >> 6));
      return onDefinition === undefined ? body : `...${this.define(body, used)}${onUse}`;
    }, text);
  }

  /** Returns the fragment's name. */
  private define(body: string, used: Uses): string {
    this.fragmentNames ??= new Map();
    const names = this.fragmentNames;
    const name = remember(names, body, () => fragmentName(names.size, body));
    used.add(NONE, [`fragment ${name} ${body}`]);
    return name;
  }
}

function joined(text: string, more: string): string {
  return text === "" ? more : `${text} ${more}`;
}

function append(runs: Run[] | undefined, around: Run["around"], text: string): Run[] {
  if (!runs) return [{ around, text }];
  const last = runs.at(-1);
  const isSame =
    last?.around.length === around.length && around.every((it, at) => it === last.around[at]);
  if (isSame) last.text += ` ${text}`;
  else runs.push({ around, text });
  return runs;
}

function printHead(key: string, { field, source }: SubgraphField): string {
  const name = key === field.name ? key : `${key}:${field.name}`;
  if (source.contextArguments.length === 0) return name + field.argumentText + field.directiveText;
  const fromContext = source.contextArguments.map(
    (argument, index) => `${argument.name}:$${contextVariable(index)}`,
  );
  const all = [field.argumentText.slice(1, -1), ...fromContext].filter(Boolean);
  return `${name}(${all.join(",")})${field.directiveText}`;
}
