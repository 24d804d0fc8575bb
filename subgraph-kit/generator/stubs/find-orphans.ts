import { didYouMean } from "../../../common/did-you-mean.js";
import type { Problem } from "../../../common/problem.js";
import type { Member } from "../user-code/read-object.js";
import type { WrittenMaps } from "./written-resolvers.js";

/** The members that each group may have. A scalar's or an enum's are not checked. */
export type KnownMembers = ReadonlyMap<string, readonly string[] | "any">;

/** What the user wrote for things that the schema does not have, or no longer has. */
export function findOrphans(written: WrittenMaps, known: KnownMembers): Problem[] {
  const problems: Problem[] = [];
  const report = (name: string, { key }: Member, hint: string): void => {
    if (key.module.isRemoved(key.node)) return;
    const message = `"${name}" matches nothing in the schema, and was left as it is.${hint}`;
    problems.push({ message, place: key.module.placeOf(key.node) });
  };

  for (const { root, groups } of written.values()) {
    for (const [group, member] of root.members) {
      const names = known.get(group);
      if (!names) report(group, member, didYouMean(group, known.keys()));
      // A module that stands for a group may also export helpers.
      if (!names || names === "any" || !groups.get(group)?.literal) continue;
      for (const [name, inner] of groups.get(group)?.members ?? []) {
        if (!names.includes(name)) report(`${group}.${name}`, inner, didYouMean(name, names));
      }
    }
  }
  return problems;
}
