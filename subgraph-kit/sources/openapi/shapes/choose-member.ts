import { isJsonObject } from "../../../../common/json.js";
import { remember } from "../../../../common/remember.js";
import { ownValue } from "../document/read-document.js";
import { type Schema, targetOf } from "../document/schema.js";
import { isValid } from "./is-valid.js";
import { discriminatorOf, typeOfValue, valuesOf } from "./keywords.js";
import { outlineOfSlot, type Slot, schemasIn } from "./outline.js";
import { hasExtras } from "./properties.js";
import type { Member } from "./shape.js";

/** Finds out which member of a union, or which subtype, a value is. */
export class MemberChooser {
  private readonly losses = new WeakMap<object, Map<Slot, number>>();

  constructor(private readonly components: ReadonlyMap<string, Schema>) {}

  /**
   * The one that the discriminator names. Otherwise, of those that allow the value, the one that
   * has fields for most of it. APIs stray from their documents, so if none allows it, it is the
   * best of those whose type and constants are right.
   */
  choose(
    members: readonly Member[],
    owner: Schema | undefined,
    value: unknown,
  ): Member | undefined {
    const tagged = owner && this.tagged(members, owner, value);
    if (tagged) return tagged;
    const valid = members.filter(({ slot }) => fits(slot, value));
    const fitting = valid.length > 0 ? valid : members.filter(({ slot }) => isAlike(slot, value));
    if (fitting.length < 2) return fitting[0];
    const losses = fitting.map(({ slot }) => this.lostIn(slot, value));
    return fitting[losses.indexOf(Math.min(...losses))];
  }

  private tagged(members: readonly Member[], owner: Schema, value: unknown): Member | undefined {
    const property = discriminatorOf(owner);
    const tag = property === undefined ? undefined : ownValue(value, property);
    if (tag === undefined) return undefined;
    const named = owner.mapping.get(String(tag)) ?? this.components.get(String(tag));
    return members.find(({ slot: { all }, shape }) =>
      named
        ? all.some((each) => targetOf(each) === targetOf(named))
        : shape.kind === "object" && shape.name === tag,
    );
  }

  /** How many of a value's properties, at any depth, would have no field. */
  private lostIn(slot: Slot, value: unknown): number {
    if (typeof value !== "object" || value === null) return 0;
    const count = (): number => {
      const outline = outlineOfSlot(slot);
      if (Array.isArray(value)) return sum(value.map((item) => this.lostIn(outline.items, item)));
      if (outline.properties.size === 0) return SLIGHT_LOSS;
      const losses = Object.entries(value).map(([name, item]) => {
        const own = outline.properties.get(name);
        if (own) return this.lostIn(own, item);
        return hasExtras(outline) || outline.mentioned.has(name) ? SLIGHT_LOSS : 1;
      });
      return sum(losses);
    };
    const known = remember(this.losses, value, () => new Map());
    return remember(known, slot, count);
  }
}

/** For what arrives only as `JSON`, so that a member with fields for it is preferred. */
const SLIGHT_LOSS = 1e-6;

function fits({ all, some }: Slot, value: unknown): boolean {
  if (all.length === 0 && some.length > 0) return some.some((each) => isValid(each, value));
  return all.every((each) => isValid(each, value));
}

function isAlike(slot: Slot, value: unknown): boolean {
  const { types, properties } = outlineOfSlot(slot);
  const type = typeOfValue(value);
  if (types && !types.includes(type) && !(type === "integer" && types.includes("number"))) {
    return false;
  }
  if (!isJsonObject(value)) return !schemasIn(slot).some(valuesOf);
  return [...properties].every(([name, { all }]) => {
    const item = ownValue(value, name) ?? undefined;
    const constants = all.filter((each) => valuesOf(targetOf(each))?.length === 1);
    return item === undefined || constants.every((each) => isValid(each, item));
  });
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
