import { createHash } from "node:crypto";
import { type GraphQLLeafType, isEnumType } from "graphql";

/** Which value is wanted: a field of the object that has this identity. */
export interface LeafPlace {
  readonly type: string;
  readonly field: string;
  readonly identity: string;
  /** Within a list. */
  readonly position?: string | undefined;
}

const UUID_START = "00000000-0000-4000-8000-";
const FIRST_DAY = Date.UTC(2024, 0, 1);
const DAY_MS = 86_400_000;

/** Scalars by the names that they usually have. Any other is text. */
const SCALARS: [name: RegExp, make: (number: number, place: LeafPlace) => unknown][] = [
  [/^ID$/, (_number, { identity, position }) => [identity, position ?? []].flat().join(".")],
  [/^(Long|Short|Byte)$|Int(eger|32|64)?$/, (number) => 1 + (number % 100)],
  [/(Float|Decimal)$/, (number) => (1 + (number % 10_000)) / 100],
  [/^Boolean$/, (number) => number % 2 === 0],
  [/DateTime|Timestamp|Instant/i, (number) => dayOf(number)],
  [/Date$/, (number) => dayOf(number).slice(0, 10)],
  [/Time$/, (number) => dayOf(number).slice(11)],
  [/^(UUID|GUID)$/i, (number) => uuidOf(number)],
  [/^UR[LI]$/i, (number) => `https://example.com/${number % 1000}`],
  [/^Email/i, (number) => `user${number % 1000}@example.com`],
  [/^(JSON(Object)?|Map|Object)$/i, () => ({})],
];

/** The same for the same place, in every subgraph and on every run. */
export function mockLeaf(leaf: GraphQLLeafType, place: LeafPlace): unknown {
  const { type, identity, field, position } = place;
  const text = [type, identity, field, position].filter(Boolean).join(" ");
  const number = numberOf(text);
  if (!isEnumType(leaf)) {
    return SCALARS.find(([name]) => name.test(leaf.name))?.[1](number, place) ?? text;
  }
  const names = leaf.getValues().map(({ name }) => name);
  return names.sort()[number % names.length];
}

/** A key's value, from which `identityIn` reads the identity back wherever its type allows. */
export function mockKeyLeaf(leaf: GraphQLLeafType, place: LeafPlace): unknown {
  const { identity } = place;
  const usual = mockLeaf(leaf, place);
  if (leaf.name === "ID" || leaf.name === "String") return identity;
  if (!/^\d{1,9}$/.test(identity)) return usual;
  if (String(usual).startsWith(UUID_START)) return uuidOf(Number(identity));
  return typeof usual === "number" ? Number(identity) : usual;
}

export function identityIn(keyValue: unknown): string {
  const text = String(keyValue);
  return text.startsWith(UUID_START) ? String(Number(text.slice(UUID_START.length))) : text;
}

function numberOf(text: string): number {
  return createHash("sha256").update(text).digest().readUInt32BE();
}

function dayOf(number: number): string {
  return new Date(FIRST_DAY + (number % 365) * DAY_MS).toISOString();
}

function uuidOf(number: number): string {
  return UUID_START + String(number).padStart(12, "0");
}
