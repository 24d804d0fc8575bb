import { glob } from "tinyglobby";
import type { Config } from "../../composition/read-subgraphs.js";

const MODULES = "**/*.{ts,mts,cts,tsx,js,mjs,cjs}";
const WATCHED = ["subgraph.yaml", "**/*.{graphql,graphqls,gql}", MODULES];
const IGNORED = ["**/node_modules/**", "**/dist/**", "**/*.{test,spec}.*"];

export function filesOfSubgraph(folder: string): Promise<string[]> {
  return glob(WATCHED, { cwd: folder, ignore: IGNORED, absolute: true });
}

/** With `package.json`, which changes when a missing package is installed. */
export function modulesOfGraph({ resolvePath }: Config): Promise<string[]> {
  const ignore = [...IGNORED, "**/generated/**"];
  return glob([MODULES, "**/package.json"], { cwd: resolvePath("."), ignore, absolute: true });
}
