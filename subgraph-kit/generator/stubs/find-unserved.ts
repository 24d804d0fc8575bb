import { existsSync } from "node:fs";
import type { Problem } from "../../../common/problem.js";
import { misnamedExport } from "../../runtime/misnamed-exports.js";
import type { Project } from "../project.js";
import { type Member, readObject } from "../user-code/read-object.js";
import type { Code, UserCode } from "../user-code/user-code.js";
import { findParts, isImplemented, isStub } from "./written-resolvers.js";

/**
 * Resolvers that a module exports in a way that is not served, such as `export const Query` or
 * `export const resolver`. A stub for one of them would answer in its place.
 */
export async function findUnserved(
  { layout, user, written }: Project,
  wanted: readonly { group: string; member: string }[],
): Promise<Problem[]> {
  const missing = wanted.filter(({ group, member }) => !isImplemented(written, group, member));
  const files = [layout.entry, ...(await findParts(layout))].filter(existsSync);
  const problems: Problem[] = [];
  for (const file of missing.length > 0 ? files : []) {
    const module = await user.module(file);
    const exported = (await readObject({ module, node: module.program }, user)).members;
    for (const name of ["resolvers", "directives", "loaders", "hooks"]) exported.delete(name);

    for (const map of await mapsAmong(exported, user)) {
      const found = await firstOf(missing, map, user);
      if (!found) continue;
      const message = `"${found.label}" is written here, but is not served. Put it in this module's "export const resolvers".`;
      problems.push({ message, place: found.key.module.placeOf(found.key.node) });
    }
  }
  return problems;
}

/** Exports such as `hook` or `createContext`, whose checks would never run. */
export async function findMisnamedExports({ layout, user }: Project): Promise<Problem[]> {
  if (!existsSync(layout.entry)) return [];
  const module = await user.module(layout.entry);
  if (module.program.body.some(({ type }) => type === "ExportAllDeclaration")) return [];
  const { members } = await readObject({ module, node: module.program }, user);
  return [...members].flatMap(([name, { key }]) => {
    const message = misnamedExport(name, [...members.keys()]);
    return message ? { message, place: key.module.placeOf(key.node) } : [];
  });
}

type Members = ReadonlyMap<string, Member>;

/** The exports as a whole, each of them, and the `resolvers` inside each. */
async function mapsAmong(exported: Members, user: UserCode): Promise<Members[]> {
  const maps = [exported];
  for (const { value } of exported.values()) {
    const { members } = await readObject(value, user);
    const inner = members.get("resolvers");
    maps.push(inner ? (await readObject(inner.value, user)).members : members);
  }
  return maps;
}

async function firstOf(
  missing: readonly { group: string; member: string }[],
  map: Members,
  user: UserCode,
): Promise<{ label: string; key: Code } | undefined> {
  for (const { group, member } of missing) {
    const object = map.get(group)?.value;
    const found = object && (await readObject(object, user)).members.get(member);
    if (found && !isStub(found)) return { label: `${group}.${member}`, key: found.key };
  }
  return undefined;
}
