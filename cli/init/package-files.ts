import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { create } from "tar";
import { messageOf } from "../../common/message-of.js";
import { InputError } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import type { Files } from "./scaffold.js";

interface Manifest {
  readonly version: string;
  readonly files: string[];
  readonly dependencies: Record<string, string>;
  readonly peerDependencies: Record<string, string>;
  readonly devDependencies: Record<string, string>;
}

const ROOT = new URL("../../../", import.meta.url);
const manifest: Manifest = JSON.parse(readFileSync(new URL("package.json", ROOT), "utf8"));

export const ARCHIVE = `vendor/sennit-${manifest.version}.tgz`;

const DEPENDENCIES = { graphql: manifest.peerDependencies.graphql, sennit: `file:${ARCHIVE}` };
const DEV_DEPENDENCIES = {
  "@types/node": manifest.devDependencies["@types/node"],
  tsx: manifest.dependencies.tsx,
  typescript: manifest.devDependencies.typescript,
};

const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    module: "nodenext",
    types: ["node"],
    noEmit: true,
    strict: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
  },
};

export function packageName(folder: string): string {
  const words =
    basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  // npm refuses to install a package under one of the same name.
  return [...words, "graph"].join("-");
}

/** What makes `folder` an npm package that has Sennit and type-checks. */
export function packageFiles(folder: string, scripts: object, packages: object = {}): Files {
  const ownManifest = {
    name: packageName(folder),
    private: true,
    type: "module",
    scripts: { ...scripts, build: "sennit build", typecheck: "tsc" },
    dependencies: { ...DEPENDENCIES, ...packages },
    devDependencies: DEV_DEPENDENCIES,
  };
  return {
    "package.json": `${JSON.stringify(ownManifest, null, 2)}\n`,
    "tsconfig.json": `${JSON.stringify(TSCONFIG, null, 2)}\n`,
    ".gitignore": "node_modules/\ndist/\n.env\n.env.*\n!.env.example\n",
  };
}

/** The names of the packages that a user's `package.json` depends on. */
export async function packagesOf(file: string): Promise<Set<string>> {
  const text = await readText(file);
  try {
    const { dependencies, devDependencies } = JSON.parse(text);
    return new Set(Object.keys({ ...dependencies, ...devDependencies }));
  } catch (error) {
    throw new InputError({
      message: `This is not valid JSON: ${messageOf(error)}`,
      place: { file },
    });
  }
}

/** The commands that add what a scaffold needs to a package that has `declared` already. */
export function commandsToInstall(declared: ReadonlySet<string>, packages: object = {}): string[] {
  return [
    ...commandToAdd(declared, { ...DEPENDENCIES, ...packages }),
    ...commandToAdd(declared, DEV_DEPENDENCIES, "--save-dev"),
  ];
}

/** The command that installs those of `wanted` that are not `declared`, if there are any. */
export function commandToAdd(
  declared: ReadonlySet<string>,
  wanted: object,
  ...flags: string[]
): string[] {
  const missing = Object.entries(wanted).filter(([name]) => !declared.has(name));
  const words = missing.map(([name, range]) => `"${name}@${range}"`);
  return words.length > 0 ? [["npm install", ...flags, ...words].join(" ")] : [];
}

/**
 * This copy of Sennit as an npm archive. A link to our folder would bring a second graphql with
 * it, and would not follow the project to another machine.
 */
export function packSennit(): Promise<Buffer> {
  const included = manifest.files.filter((path) => !path.startsWith("!"));
  const filter = (path: string): boolean => !manifest.files.includes(`!${path}`);
  const options = { cwd: fileURLToPath(ROOT), prefix: "package", gzip: true, portable: true };
  return create({ ...options, filter }, ["package.json", "LICENSE", ...included]).concat();
}
