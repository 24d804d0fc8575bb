import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { expect } from "vitest";
import { sennit, startSennit } from "../../support/cli.js";
import { clientOf } from "../../support/client.js";
import { folderWith } from "../../support/folder.js";

/** Builds, and then moves the folder, so that it can find nothing where it was made. */
export async function built(source: string, env: Record<string, string> = {}) {
  const output = join(folderWith(), "out");
  const { status, stderr } = await sennit(["build", source, "--output", output], { env });
  expect({ status, stderr }).toMatchObject({ status: 0 });
  const folder = join(folderWith(), "moved");
  renameSync(output, folder);
  return { folder, stderr };
}

/** Runs a built folder with `node` alone, on a free port. */
export async function run(
  folder: string,
  { env = {}, cwd = folderWith(), args = [] as string[] } = {},
) {
  const server = startSennit(["--port", "0", ...args], {
    main: join(folder, "server.mjs"),
    env,
    cwd,
  });
  const [, url] = await server.printed(/ready at (http[^\s",]+\w)/);
  return { ...server, ...clientOf(url!) };
}

export const filesOf = (cwd: string) => globSync("**", { cwd, dot: true }).sort();

export const filesWith = (folder: string, text: string) =>
  filesOf(folder).filter((file) => readFileSync(join(folder, file)).includes(text));

export const packagesOf = (folder: string) => [
  ...new Set(
    filesOf(folder).flatMap((file) => /^node_modules\/((@.+?\/)?.+?)\//.exec(file)?.[1] ?? []),
  ),
];
