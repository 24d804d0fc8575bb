import { existsSync } from "node:fs";
import { basename } from "node:path";
import { glob } from "tinyglobby";
import { stubLabelIn } from "../../schema/stub-text.js";
import type { Layout } from "../layout.js";
import { type Member, type ObjectView, readObject } from "../user-code/read-object.js";
import type { Code, UserCode } from "../user-code/user-code.js";
import type { UserModule } from "../user-code/user-module.js";
import { TOP_LEVEL } from "./stub.js";

/** An exported object of objects, such as `resolvers`, as one file has it. */
export interface WrittenMap {
  readonly root: ObjectView;
  readonly groups: ReadonlyMap<string, ObjectView>;
}

/** What the user has written so far, by file. */
export type WrittenMaps = ReadonlyMap<string, WrittenMap>;

export async function readWrittenResolvers(
  layout: Layout,
  user: UserCode,
  isGroup: (name: string) => boolean,
): Promise<WrittenMaps> {
  if (layout.split) return readWrittenMaps(await findParts(layout), "resolvers", user);
  const named = await readEntryMap(layout, "resolvers", user);
  if (named.size > 0) return named;
  const byDefault = await readWrittenMaps([layout.entry], "default", user);
  return new Map([...byDefault].filter(([, { root }]) => mayBeResolvers(root, isGroup)));
}

/** A default export may also be something else, such as a server. */
function mayBeResolvers(
  { members, hidden }: ObjectView,
  isGroup: (name: string) => boolean,
): boolean {
  if (members.size > 0) return [...members.keys()].some(isGroup);
  return !hidden || !/Function|Class/.test(hidden.node.type);
}

/** The `directives` export, whose members are those of the group `TOP_LEVEL`. */
export async function readWrittenHandlers(layout: Layout, user: UserCode): Promise<WrittenMaps> {
  const maps = [...(await readEntryMap(layout, "directives", user))];
  return new Map(
    maps.map(([file, { root }]) => [file, { root, groups: new Map([[TOP_LEVEL, root]]) }]),
  );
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
async function readEntryMap(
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

/** Whether it is written, and is more than a stub. */
export function isImplemented(maps: WrittenMaps, group: string, member: string): boolean {
  return [...maps.values()].some(({ groups }) => {
    const found = groups.get(group)?.members.get(member);
    return found !== undefined && !isStub(found);
  });
}

export function isStub({ definition: { module, node } }: Member): boolean {
  const [method] = node.type === "ObjectExpression" ? node.properties : [node];
  return method !== undefined && stubLabelIn(module.textOf(method)) !== undefined;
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
