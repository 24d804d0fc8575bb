import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { InputError } from "../../common/problem.js";
import { remember } from "../../common/remember.js";
import type { BuiltFile } from "./built-folder.js";

interface Manifest {
  readonly cpu?: unknown;
  readonly gypfile?: boolean;
  readonly dependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

/** What native packages depend on only to compile or download their binary. */
const INSTALLERS = /^(prebuild-install|node-gyp|node-addon-api|nan|cmake-js|@types\/.*)$/;
/** Nested packages, and what a binary was compiled from. */
const NEEDLESS = ["node_modules/**", "**/obj.target/**", "**/*.{a,c,cc,cpp,d,h,hpp,mk,o,gyp,gypi}"];

/** The real folder of the package that `name` means to code in `folder`. */
export function packageFolder(name: string, folder: string): string | undefined {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(join(candidate, "package.json"))) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : packageFolder(name, dirname(folder));
}

/** The packages that go into a build's node_modules, since they cannot be bundled. */
export class CopiedPackages {
  /** Each one's real folder, by its path in the build. */
  private readonly placed = new Map<string, string>();
  private readonly native = new Map<string, boolean>();

  /** Whether it has a binary: its own, or in a package for each platform. */
  isNative(folder: string): boolean {
    return remember(this.native, folder, () => {
      const { gypfile, optionalDependencies } = manifestOf(folder);
      const binaries = globSync("**/*.node", { cwd: folder, ignore: ["**/node_modules/**"] });
      const isForPlatform = ([, found]: [string, string]): boolean => "cpu" in manifestOf(found);
      return (
        binaries.length > 0 ||
        gypfile === true ||
        existsSync(join(folder, "binding.gyp")) ||
        installed(optionalDependencies, folder).some(isForPlatform)
      );
    });
  }

  add(name: string, folder: string): void {
    const path = `node_modules/${name}`;
    if ((this.placed.get(path) ?? folder) === folder) return void this.placed.set(path, folder);
    const message = `Two copies of "${name}" are installed, and a build can hold one. Run "npm dedupe".`;
    throw new InputError({ message });
  }

  /** Their files, and those of the packages that they need to run. */
  files(): Map<string, BuiltFile> {
    const files = new Map<string, BuiltFile>();
    const placed = new Map(this.placed);
    // Iterating a map also visits what is added on the way.
    for (const [path, folder] of placed) {
      for (const file of globSync("**", { cwd: folder, dot: true, ignore: NEEDLESS })) {
        files.set(`${path}/${file}`, { copyOf: join(folder, file) });
      }
      const { dependencies, optionalDependencies, peerDependencies } = manifestOf(folder);
      const all = { ...dependencies, ...optionalDependencies, ...peerDependencies };
      for (const [name, found] of installed(all, folder)) {
        const visible = visibleFrom(path, name, placed);
        if (INSTALLERS.test(name) || visible === found) continue;
        placed.set(`${visible ? `${path}/` : ""}node_modules/${name}`, found);
      }
    }
    return files;
  }
}

/** What Node would find for `name` from the package at `path`. */
function visibleFrom(path: string, name: string, placed: Map<string, string>): string | undefined {
  const found = placed.get(join(path, "node_modules", name).replaceAll("\\", "/"));
  return found || path === "." ? found : visibleFrom(dirname(path), name, placed);
}

function installed(ranges: object = {}, folder: string): [name: string, folder: string][] {
  return Object.keys(ranges).flatMap((name) => {
    const found = packageFolder(name, folder);
    return found ? [[name, found]] : [];
  });
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8").trimStart());
}
