import { isRequiredArgument, Kind } from "graphql";
import type { Field } from "../../operation/selection.js";
import type {
  CompositeType,
  FieldSource,
  Subgraph,
  TypeField,
} from "../../supergraph/supergraph.js";
import type { Slot } from "../plan.js";
import type { SelectionSetBuilder, SubgraphField } from "../steps/fetch-step.js";

/** One key of a subgraph's response. */
export interface ResponseKey {
  readonly key: string;
  readonly selected: SubgraphField;
  readonly owners: CompositeType[];
  /** The selections under it: none for a leaf, and several where object sources meet. */
  readonly children: SelectionSetBuilder[] | undefined;
  /** The slot's previous key. Types that declare a field differently cannot share one. */
  readonly previous: ResponseKey | undefined;
}

/** Comparing so many names in pairs costs less than a map of them. */
const FEW_FIELDS = 12;

/**
 * Gives each field a key. No two slots share a key, not even under different types, so the operation
 * is valid whatever their types are, and an error's path names one slot.
 */
export function responseKeysOf(selectionSets: readonly SelectionSetBuilder[]): ResponseKey[] {
  const plain = plainFields(selectionSets);
  if (plain) return plain.map((selected) => newKey(selected.field.name, selected, undefined));
  const keys: ResponseKey[] = [];
  const bySlot = new Map<Slot, ResponseKey>();
  const taken = new Map<string, number>();
  for (const { fields } of selectionSets) {
    for (const ofOwner of fields.values()) {
      for (const selected of ofOwner) {
        const { slot, source, field, child } = selected;
        const previous = bySlot.get(slot);
        let known = previous;
        while (known && !isDeclaredAlike(known.selected.source, source)) known = known.previous;
        if (known) {
          if (!known.owners.includes(source.owner)) known.owners.push(source.owner);
          if (child && !known.children?.includes(child)) known.children?.push(child);
          continue;
        }
        const added = newKey(takeFreeKey(field.name, taken), selected, previous);
        bySlot.set(slot, added);
        keys.push(added);
      }
    }
  }
  return keys;
}

/** The usual selection: a few fields of one type, whose names differ and so can be their keys. */
function plainFields(sets: readonly SelectionSetBuilder[]): readonly SubgraphField[] | undefined {
  const [{ fields: byOwner, type }] = sets as [SelectionSetBuilder];
  const fields = sets.length === 1 && byOwner.size === 1 ? byOwner.get(type) : undefined;
  if (!fields || fields.length > FEW_FIELDS) return undefined;
  const isFirstOfName = ({ field: { name } }: SubgraphField, index: number): boolean =>
    fields.findIndex(({ field }) => field.name === name) === index;
  return fields.every(isFirstOfName) ? fields : undefined;
}

function newKey(
  key: string,
  selected: SubgraphField,
  previous: ResponseKey | undefined,
): ResponseKey {
  const { source, child } = selected;
  return { key, selected, owners: [source.owner], children: child && [child], previous };
}

function isDeclaredAlike(a: FieldSource, b: FieldSource): boolean {
  return a.typeText === b.typeText && a.contextArguments.length === b.contextArguments.length;
}

/** @param taken For each key in use, the last number that was tried after it. */
function takeFreeKey(name: string, taken: Map<string, number>): string {
  let key = name;
  let number = taken.get(name);
  if (number !== undefined) {
    do key = `${name}_${++number}`;
    while (taken.has(key));
    taken.set(name, number);
  }
  taken.set(key, 1);
  return key;
}

/** Whether the key can be selected on the selection set's own type, with no fragment for each owner. */
export function isForAll(
  { owners, selected }: ResponseKey,
  selectionSet: SelectionSetBuilder,
  subgraph: Subgraph,
): boolean {
  if (owners.includes(selectionSet.type)) return true;
  if (owners.length !== selectionSet.possibleTypes?.length) return false;
  const onInterface = selectionSet.type.fields.get(selected.field.name);
  if (!onInterface || !takesArguments(onInterface, selected.field, owners)) return false;
  return onInterface.sources.some(
    (source) => source.subgraph === subgraph && source.typeText === selected.source.typeText,
  );
}

/** An implementation may have more arguments than its interface, and more defaults. */
function takesArguments(
  { definition: { args } }: TypeField,
  field: Field,
  owners: readonly CompositeType[],
): boolean {
  const given = field.nodes[0]?.arguments ?? [];
  const isSurelyGiven = (name: string): boolean => {
    const value = given.find((it) => it.name.value === name)?.value;
    if (value?.kind !== Kind.VARIABLE) return value !== undefined;
    // Where there is a default, the variable may be a nullable one.
    return owners.some((owner) =>
      owner.fields
        .get(field.name)
        ?.definition.args.some((own) => own.name === name && isRequiredArgument(own)),
    );
  };
  return (
    given.every(({ name }) => args.some((argument) => argument.name === name.value)) &&
    args.filter(isRequiredArgument).every(({ name }) => isSurelyGiven(name))
  );
}
