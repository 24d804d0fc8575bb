import { existsSync } from "node:fs";
import { basename } from "node:path";
import { glob } from "tinyglobby";
import type { Layout } from "../layout.js";
import { type ObjectView, readObject } from "../user-code/read-object.js";
import type { Code, UserCode } from "../user-code/user-code.js";
import type { UserModule } from "../user-code/user-module.js";

/** An exported object of objects, such as `resolvers`, as one file has it. */
export interface WrittenMap {
  readonly root: ObjectView;
  readonly groups: ReadonlyMap<string, ObjectView>;
}

/** What the user has written so far, by file. */
export type WrittenMaps = ReadonlyMap<string, WrittenMap>;

export async function readWrittenResolvers(layout: Layout, user: UserCode): Promise<WrittenMaps> {
  if (!layout.split) return readEntryMap(layout, "resolvers", user);
  return readWrittenMaps(await findParts(layout), "resolvers", user);
}

/** The files of split resolvers. */
export async function findParts(layout: Layout): Promise<string[]> {
  if (!layout.split) return [];
  const files = await glob("**/*.{ts,mts,cts,tsx}", {
    cwd: layout.split.folder,
    absolute: true,
    ignore: ["**/node_modules/**"],
  });
  return files.filter((file) => mayBePart(file, layout)).sort();
}

/** Whether a file in the folder of split resolvers is read for them. */
export function mayBePart(file: string, { entry, split }: Layout): boolean {
  return file !== entry && file !== split?.index && !/^\.|\.(d|test|spec)\./.test(basename(file));
}

/** An export of the `resolvers` module. A new one would shadow what an `export *` may bring. */
export async function readEntryMap(
  { entry }: Layout,
  exportName: string,
  user: UserCode,
): Promise<WrittenMaps> {
  const maps = await readWrittenMaps([entry], exportName, user);
  if (maps.size > 0 || !existsSync(entry)) return maps;
  const hidden = await user.unseenExports(await user.module(entry));
  if (!hidden) return maps;
  return new Map([[entry, { root: { members: new Map(), hidden }, groups: new Map() }]]);
}

async function readWrittenMaps(
  files: readonly string[],
  exportName: string,
  user: UserCode,
): Promise<WrittenMaps> {
  const maps = new Map<string, WrittenMap>();
  for (const file of files.filter(existsSync)) {
    const module = await user.module(file);
    const code = (await user.exported(module, exportName, "value")) ?? commonJsExportOf(module);
    if (!code) continue;
    const root = await readObject(code, user);
    const groups = new Map<string, ObjectView>();
    for (const [name, { value }] of root.members) groups.set(name, await readObject(value, user));
    maps.set(file, { root, groups });
  }
  return maps;
}

/** We do not read these, and an `export` beside one would break the module. */
function commonJsExportOf(module: UserModule): Code | undefined {
  const node = module.program.body.find(({ start }) =>
    /^(module\.exports|exports\.\w+|export)\s*[=.]/.test(module.text.slice(start ?? 0)),
  );
  return node && { module, node };
}

export function isWritten(maps: WrittenMaps, group: string, member: string): boolean {
  return [...maps.values()].some(({ groups }) => groups.get(group)?.members.has(member));
}

/** Code that may hold members of `group` which we cannot see. */
export function hiddenPartOf(maps: WrittenMaps, group: string): Code | undefined {
  for (const { root, groups } of maps.values()) {
    const hidden = (groups.get(group) ?? root).hidden;
    if (hidden) return hidden;
  }
  return undefined;
}

/** The groups that would get a member which is inserted into `group`'s object. */
export function groupsSharing(maps: WrittenMaps, group: string): string[] {
  const all = [...maps.values()].flatMap(({ groups }) => [...groups]);
  const literals = all.flatMap(([name, view]) =>
    name === group ? (view.literal?.node ?? []) : [],
  );
  return all
    .filter(([, view]) => literals.some((node) => view.parts?.includes(node)))
    .map(([name]) => name);
}
