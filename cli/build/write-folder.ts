import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import {
  copyFile,
  mkdir,
  readdir,
  readFile,
  realpath,
  rename,
  rm,
  writeFile,
} from "node:fs/promises";
import { dirname, join, normalize, relative, resolve } from "node:path";
import { jsonIn } from "../../common/json.js";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import type { BuiltFile } from "./built-folder.js";

/** Lists what a build wrote, which is all that the next one may remove. */
const LIST = "built-files.json";

/** Replaces an earlier build, whole or not at all. */
export async function writeFolder(
  folder: string,
  files: ReadonlyMap<string, BuiltFile>,
): Promise<void> {
  const target = await realpath(folder).catch(() => resolve(folder));
  const draft = `${target}.${randomUUID()}.tmp`;
  const earlier = `${draft}.old`;
  const list = `${JSON.stringify([...files.keys()].sort(), null, 2)}\n`;
  try {
    for (const [path, content] of new Map(files).set(LIST, list)) {
      await write(join(draft, path), content);
    }
    await refuseUsersFiles(folder);
    if (existsSync(target)) await rename(target, earlier);
    await rename(draft, target);
  } catch (error) {
    if (existsSync(earlier)) await rename(earlier, target);
    await rm(draft, { recursive: true, force: true }).catch(() => undefined);
    if (error instanceof InputError) throw error;
    throw new InputError({ message: `Cannot write: ${messageOf(error)}`, place: { file: folder } });
  }
  await rm(earlier, { recursive: true, force: true });
}

async function write(file: string, content: BuiltFile): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  if (typeof content === "object" && "copyOf" in content) await copyFile(content.copyOf, file);
  else await writeFile(file, content);
}

/** Throws unless the folder is missing, or holds nothing but an earlier build. */
export async function refuseUsersFiles(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  const listed = jsonIn(await readFile(join(folder, LIST), "utf8").catch(() => ""));
  const built = [LIST, ...(Array.isArray(listed) ? listed : [])].map((path) =>
    normalize(`${path}`),
  );
  const foreign = await firstForeign(folder, folder, new Set(built)).catch((error: unknown) => {
    const message = `This cannot be the build's folder: ${messageOf(error)}`;
    throw new InputError({ message, place: { file: folder } });
  });
  if (foreign === undefined) return;
  throw new InputError({
    message: `A build replaces this folder, but "${foreign}" in it is not from a build. Move that, or choose another folder with --output.`,
    place: { file: folder },
  });
}

async function firstForeign(
  top: string,
  folder: string,
  built: ReadonlySet<string>,
): Promise<string | undefined> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      const inner = await firstForeign(top, path, built);
      if (inner !== undefined) return inner;
    } else if (entry.name !== ".DS_Store" && !built.has(relative(top, path))) {
      return relative(top, path);
    }
  }
  return undefined;
}
