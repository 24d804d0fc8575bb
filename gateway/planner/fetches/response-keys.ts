import { isRequiredArgument, Kind } from "graphql";
import { remember } from "../../../common/remember.js";
import type { Field } from "../../operation/selection.js";
import type { CompositeType, Subgraph, TypeField } from "../../supergraph/supergraph.js";
import type { SelectionSetBuilder, SubgraphField } from "../steps/selection-set-builder.js";

/** One key of a subgraph's answer. */
export interface ResponseKey {
  readonly key: string;
  readonly pick: SubgraphField;
  readonly owners: CompositeType[];
  /** The selections under it: none for a leaf, and several where object sources meet in one request. */
  readonly children: SelectionSetBuilder[];
}

/**
 * Names each pick. No two slots share a key, not even under different types, so the operation is
 * valid whatever their types are, and an error's path names one slot.
 */
export function responseKeysOf(selectionSets: readonly SelectionSetBuilder[]): ResponseKey[] {
  const entries = new Map<string, ResponseKey>();
  const keys = new Set<string>();
  const counts = new Map<string, number>();
  function freeKey(name: string): string {
    let key = name;
    while (keys.has(key)) {
      const count = (counts.get(name) ?? 1) + 1;
      counts.set(name, count);
      key = `${name}_${count}`;
    }
    keys.add(key);
    return key;
  }

  for (const { fields } of selectionSets) {
    for (const [owner, ofOwner] of fields) {
      for (const pick of ofOwner.values()) {
        const { slot, source, field, child } = pick;
        const identity = `${slot.index} ${source.typeText} ${source.contextArguments.length}`;
        const { owners, children } = remember(entries, identity, () => ({
          key: freeKey(field.name),
          pick,
          owners: [],
          children: [],
        }));
        if (!owners.includes(owner)) owners.push(owner);
        if (child && !children.includes(child)) children.push(child);
      }
    }
  }
  return [...entries.values()];
}

/** Whether the entry can be selected on the selection set's own type, with no fragment for each owner. */
export function isForAll(
  { owners, pick }: ResponseKey,
  selectionSet: SelectionSetBuilder,
  subgraph: Subgraph,
): boolean {
  if (owners.includes(selectionSet.type)) return true;
  if (owners.length !== selectionSet.possibleTypes?.length) return false;
  const onInterface = selectionSet.type.fields.get(pick.field.name);
  if (!onInterface || !takesArguments(onInterface, pick.field, owners)) return false;
  return onInterface.sources.some(
    (source) => source.subgraph === subgraph && source.typeText === pick.source.typeText,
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
