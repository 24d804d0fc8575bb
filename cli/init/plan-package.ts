import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isTaken } from "./is-taken.js";
import {
  ARCHIVE,
  commandsToInstall,
  commandToAdd,
  packageFiles,
  packageName,
  packagesOf,
  packSennit,
} from "./package-files.js";
import { COMPOSE } from "./production/compose-file.js";
import type { Files, Project } from "./scaffold.js";

/** Compose would read a new compose.yaml in place of any of these. */
const OTHER_COMPOSE_FILES = ["compose.yml", "docker-compose.yaml", "docker-compose.yml"];

interface PackagePlan {
  readonly files: Files;
  /** The commands that install what the package lacks. */
  readonly install: readonly string[];
  readonly notes: readonly string[];
}

/** The files around the subgraphs that the project does not have yet. */
export async function planPackage(
  folder: string,
  { scripts, edits, production, packages = {} }: Project,
): Promise<PackagePlan> {
  const has = (path: string): boolean => isTaken(join(folder, path));
  const declared = has("package.json") ? await packagesOf(join(folder, "package.json")) : undefined;
  const hasSennit = declared?.has("sennit") ?? false;
  // A graph that is there already has been set up as its owners want it.
  if (edits && declared && hasSennit) {
    return { files: {}, install: commandToAdd(declared, packages), notes: [] };
  }

  const shipping =
    production?.({ project: packageName(folder), hasVendor: !hasSennit || has(ARCHIVE) }) ?? {};
  const wanted = { ...packageFiles(folder, scripts, packages), ...shipping };
  if (!hasSennit) wanted[ARCHIVE] = await packSennit();
  const isThere = (path: string): boolean =>
    has(path) || (path === COMPOSE && OTHER_COMPOSE_FILES.some(has));

  const kept = Object.keys(shipping).filter(isThere);
  const notes = [
    ...(kept.length > 0
      ? [`The project has its own, so these were not written: ${kept.join(", ")}`]
      : []),
    ...(declared && scripts.test ? [`To run the tests: ${scripts.test}`] : []),
    ...(has(".gitignore") && !(await ignoresEnv(folder))
      ? ["Add .env and dist/ to .gitignore."]
      : []),
  ];
  return {
    files: Object.fromEntries(Object.entries(wanted).filter(([path]) => !isThere(path))),
    install: declared ? commandsToInstall(declared, packages) : ["npm install"],
    notes,
  };
}

async function ignoresEnv(folder: string): Promise<boolean> {
  const text = await readFile(join(folder, ".gitignore"), "utf8").catch(() => "");
  return /^(\*\*\/|\/|\*)?\.env\*?\s*$/m.test(text);
}
