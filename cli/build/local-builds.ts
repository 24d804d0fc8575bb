import { realpathSync } from "node:fs";
import { isAbsolute, posix, relative, resolve } from "node:path";
import type { GraphQLSchema } from "graphql";
import type { LoadedConfig } from "../../common/config/load-config.js";
import type { Problem } from "../../common/problem.js";
import { withVariables } from "../../common/with-variables.js";
import type { GatewayConfig } from "../../gateway/config/gateway-config.js";
import { isWithin } from "../../subgraph-kit/generator/layout.js";
import type { BuiltLocal } from "../built/built-locals.js";
import { pathOfCopy } from "../built/built-path.js";
import { loadLocalConfig } from "../local/load-local-config.js";
import type { BuiltFile, BuiltFolder } from "./built-folder.js";
import type { Server } from "./bundle-server.js";
import { SubgraphBuild } from "./subgraph-build.js";
import { subgraphNeeds } from "./subgraph-needs.js";
import type { UsersCode } from "./users-code-plugin.js";

interface Local {
  readonly name: string;
  readonly build: SubgraphBuild;
  /** From the graph's folder. */
  readonly path: string;
  /** From the built folder, which it cannot lead out of. */
  readonly builtAt: string;
}

const UNSET = "${env.";

/** The local subgraphs' share of a gateway's build. Each keeps its place below the graph's folder. */
export class LocalBuilds {
  private readonly locals: Local[] = [];

  /** @param kitFolders For a `local` that a variable gives, and that may be set only later. */
  async open(
    config: LoadedConfig<GatewayConfig>,
    kitFolders: ReadonlyMap<string, string>,
  ): Promise<void> {
    for (const [name, { local, env = {} }] of Object.entries(config.value.subgraphs)) {
      const key = ["subgraphs", name, "local"];
      const written = typeof local === "string" && !local.includes(UNSET) && local;
      const known = config.isFromVariable(key) && kitFolders.get(name);
      const folder = written ? config.resolvePath(written) : known && resolve(known);
      if (!folder) continue;
      const variables = Object.entries(env).filter(([, value]) => !value.includes(UNSET));
      const build = await withVariables(Object.fromEntries(variables), async () =>
        SubgraphBuild.open(
          await loadLocalConfig(folder, { allowUnset: true, place: config.placeOf(key) }),
        ),
      );
      const path = relative(config.resolvePath("."), build.folder) || ".";
      this.locals.push({ name, build, path, builtAt: pathOfCopy(path) });
    }
  }

  get forServer(): BuiltLocal[] {
    return this.locals.map(({ name, build, path }) => ({ name, path, schema: build.schema }));
  }

  /** The running schemas, by subgraph. */
  get schemas(): [string, GraphQLSchema][] {
    return this.locals.map(({ name, build }) => [name, build.opened.subgraph.schema]);
  }

  /** What the bundle needs for them all. A part of Sennit is left out only if none of them uses it. */
  get forBundle(): Omit<Server, "folder" | "main"> {
    const { locals } = this;
    const needs = locals.map(({ build }) => subgraphNeeds(build.opened));
    const inAll = (lists: (readonly string[] | undefined)[]): string[] =>
      (lists[0] ?? []).filter((item) => lists.every((list) => list?.includes(item)));
    return {
      modules: new Map(
        locals.flatMap(({ build, builtAt }) =>
          [...build.modules].map(([path, file]) => [inFolder(builtAt, path), file] as const),
        ),
      ),
      subfolders: new Map(
        locals.map(({ build, builtAt }) => [realpathSync(build.folder), builtAt]),
      ),
      leftOut:
        locals.length > 0 ? inAll(needs.map(({ leftOut }) => leftOut)) : ["cli/built/run-local.js"],
      unused: inAll(needs.map(({ unused }) => unused)),
      external: needs.flatMap(({ external = [] }) => external),
      alsoCopied: (code) => needs.flatMap(({ alsoCopied }) => alsoCopied?.(code) ?? []),
    };
  }

  async finish(code: UsersCode): Promise<BuiltFolder> {
    const files = new Map<string, BuiltFile>();
    const warnings: Problem[] = [];
    for (const { build, builtAt } of this.locals) {
      const folder = realpathSync(build.folder);
      const own = await build.finish(new Map([...code].filter(([file]) => isWithin(folder, file))));
      for (const [path, file] of own.files) files.set(posix.join(builtAt, path), file);
      warnings.push(...own.warnings);
    }
    return { files, warnings };
  }

  async close(): Promise<void> {
    for (const { build } of this.locals) await build.opened.close();
  }
}

function inFolder(folder: string, path: string): string {
  return isAbsolute(path) ? path : posix.join(folder, path);
}
