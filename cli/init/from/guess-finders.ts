import { noCase } from "change-case";
import {
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLObjectType,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isObjectType,
  isRequiredArgument,
} from "graphql";
import { remember } from "../../../common/remember.js";
import { takesText } from "../../../subgraph-kit/sources/services/schema/read-finders.js";

type Field = GraphQLField<unknown, unknown>;

interface Guess {
  readonly type: string;
  readonly key: string;
  readonly finder: string;
  readonly takesList: boolean;
}

/** A list with one of these may be cut short, and the entities past its page would be null. */
const PAGE_SIZE = /^(first|last|limit|take|top|count|size|max results|(per|page) (page|size))$/;

/** `finders` for the root fields whose arguments are named after fields of what they give. */
export function guessFinders(fields: readonly Field[]): Record<string, string | string[]> {
  const isPaged = ({ args }: Field): boolean =>
    args.some(({ name }) => PAGE_SIZE.test(noCase(name)));
  const guess = (some: readonly Field[], how: typeof guessOne): Guess[] =>
    some.flatMap((field) => {
      const found = how(field);
      return found && !isByOther(field, found) ? found : [];
    });
  const guesses = [
    ...guess(
      fields.filter((field) => !isPaged(field)),
      guessMany,
    ),
    ...guess(fields, guessOne),
    ...guess(fields.filter(isPaged), guessMany),
  ];
  const chosen = new Map<string, Map<string, string>>();
  for (const { type, key, finder } of guesses) {
    // Only a field that gives one object shows that its argument identifies one.
    const isKey =
      key === "id" || guesses.some((g) => !g.takesList && g.type === type && g.key === key);
    if (!isKey) continue;
    const byKey = remember(chosen, type, () => new Map());
    if (!byKey.has(key)) byKey.set(key, finder);
  }
  const entries = [...chosen].map(([type, byKey]) => {
    const finders = [...byKey.values()];
    return [type, finders.length === 1 ? finders[0] : finders];
  });
  return Object.fromEntries(entries);
}

/** The `id` of `usersByTeam(id:)` is a team's. */
function isByOther({ name }: Field, { type, key }: Guess): boolean {
  const [, word] = /.* (?:by|for|of) (\S+?)s?\b/.exec(noCase(name)) ?? [];
  return word !== undefined && !`${type} ${key} pk key`.toLowerCase().includes(word);
}

/** `user(id:)`, `user(userId:)` or `stock(sku:, warehouse:)`. */
function guessOne(field: Field): Guess | undefined {
  const type = getNullableType(field.type);
  const required = field.args.filter(isRequiredArgument);
  const args = required.length === 0 && field.args.length === 1 ? field.args : required;
  if (!isObjectType(type) || args.length === 0) return undefined;
  const keys = args.map((each) => (isLeaf(each) ? keyField(type, each.name) : undefined));
  if (keys.includes(undefined) || new Set(keys).size < keys.length) return undefined;
  const finder = `${field.name}(${args.map(({ name }, index) => `${name}: $${keys[index]}`).join(", ")})`;
  return { type: type.name, key: keys.toSorted().join(" "), finder, takesList: false };
}

/** `users(ids:)` or `users(id:)` with a list, or `users(ids:)` with a text such as "1,2". */
function guessMany(field: Field): Guess | undefined {
  const list = listIn(field);
  const type = getNamedType(list?.type);
  if (!isObjectType(type)) return undefined;
  for (const argument of field.args) {
    const isList =
      isListType(getNullableType(argument.type)) && isLeafType(getNamedType(argument.type));
    const isEnough = field.args.every((each) => each === argument || !isRequiredArgument(each));
    const same = keyField(type, argument.name);
    const key = same ?? keyField(type, argument.name.replace(/s$/, ""));
    const isJoined = !same && takesText(argument.type);
    if (!(isList || isJoined) || !isEnough || !key) continue;
    const inside = list === field ? "" : ` { ${list?.name} }`;
    const finder = `${field.name}(${argument.name}: [$${key}])${inside}`;
    return { type: type.name, key, finder, takesList: true };
  }
  return undefined;
}

/** The field itself if it gives a list, or else the list that is all its result holds. */
function listIn(field: Field): Field | undefined {
  const type = getNullableType(field.type);
  const [only, second] = isObjectType(type) ? Object.values(type.getFields()) : [field];
  return !second && isListType(getNullableType(only?.type)) ? only : undefined;
}

function keyField(type: GraphQLObjectType, argument: string): string | undefined {
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const fields = Object.values(type.getFields()).filter(
    (each) => isLeaf(each) && each.args.length === 0,
  );
  const withPrefix = (prefix: string): Field | undefined =>
    fields.find(({ name }) => plain(prefix + name) === plain(argument));
  return (withPrefix("") ?? withPrefix(type.name))?.name;
}

function isLeaf({ type }: Field | GraphQLArgument): boolean {
  return isLeafType(getNullableType(type));
}
