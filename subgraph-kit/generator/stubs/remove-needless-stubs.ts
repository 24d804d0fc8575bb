import type { Node, ObjectExpression } from "@babel/types";
import type { Group } from "../types/declare-resolvers.js";
import type { Member } from "../user-code/read-object.js";
import type { Code } from "../user-code/user-code.js";
import { isUntouchedStub, labelOf } from "./stub.js";
import type { WrittenMaps } from "./written-resolvers.js";

/**
 * Takes back the stubs that an earlier schema asked for, which would throw where nothing at all
 * works. One that the user has changed in any way is theirs, and stays.
 */
export function removeNeedlessStubs(
  written: WrittenMaps,
  groups: readonly Pick<Group, "name" | "members">[],
): void {
  const needed = new Set(
    groups.flatMap(({ name: group, members = [] }) =>
      members
        .filter(({ need, stub }) => stub || need === "required")
        .map(({ name }) => labelOf({ group, member: name })),
    ),
  );
  const all = [...written.values()].flatMap((file) =>
    [...file.groups].flatMap(([group, { members }]) =>
      [...members].map(([member, { property }]) => ({
        label: labelOf({ group, member }),
        property,
      })),
    ),
  );
  // Types may share an object, and one of them may still need the stub.
  const kept = new Set(
    all.filter(({ label }) => needed.has(label)).map((each) => each.property?.node),
  );
  for (const { label, property } of all) {
    if (!property || kept.has(property.node)) continue;
    if (isUntouchedStub(property.module.textOf(property.node), label)) removeProperty(property);
  }
}

/** Removes each type's object that held only stubs which were taken back, and has got no new ones. */
export function removeEmptiedGroups(written: WrittenMaps, refilled: ReadonlySet<string>): void {
  for (const { root } of written.values()) {
    for (const [name, member] of root.members) {
      if (member.property && !refilled.has(name) && isEmptied(member))
        removeProperty(member.property);
    }
  }
}

function isEmptied({ value: { module, node } }: Member): boolean {
  if (node.type !== "ObjectExpression" || node.properties.length === 0) return false;
  const isGone = (property: ObjectExpression["properties"][number]): boolean =>
    module.isRemoved(property) && !hasComments(property);
  return node.properties.every(isGone);
}

function hasComments({ leadingComments, trailingComments }: Node): boolean {
  return Boolean(leadingComments?.length || trailingComments?.length);
}

/** With its comma, and with its lines if nothing else is on them. */
function removeProperty({ module, node }: Code): void {
  const [start, end] = [node.start ?? 0, node.end ?? 0];
  const [after = "", comma = "", lineEnd] =
    /^(\s*,)?(?:[ \t]*(\r\n?|\n))?/.exec(module.text.slice(end)) ?? [];
  // A comment stands before the comma, which could not go without it.
  if (comma === "" && /^\s*\/[*/]/.test(module.text.slice(end))) return;
  const before = module.textBeforeOnLine(start);
  const ownsLines = lineEnd !== undefined && before.trim() === "";
  if (ownsLines) module.remove(start - before.length, end + after.length);
  else module.remove(start, end + comma.length);
}
