import { existsSync } from "node:fs";
import type { Node } from "@babel/types";
import { InputError, type Problem } from "../../../common/problem.js";
import type { LoadedSubgraphConfig } from "../../config/load-subgraph-config.js";
import { complaintOf, stubLabelIn } from "../../schema/stub-text.js";
import { isWithin, layoutOf } from "../layout.js";
import { UserCode } from "../user-code/user-code.js";
import type { UserModule } from "../user-code/user-module.js";
import { findParts } from "./written-resolvers.js";

export interface RemainingStub extends Problem {
  /** Such as `Query.products` or `@auth`. */
  readonly label: string;
}

/**
 * The stubs that still throw, in the resolvers' modules and in the user's modules that they
 * import. `otherFiles` are read too. No code runs, and no plugin is opened.
 */
export async function findRemainingStubs(
  config: LoadedSubgraphConfig,
  otherFiles: readonly string[] = [],
): Promise<RemainingStub[]> {
  if (config.value.models_only) return [];
  const layout = layoutOf(config);
  const user = new UserCode((file) => isWithin(layout.generated, file));
  const files = [layout.entry, ...(await findParts(layout)), ...otherFiles].filter(existsSync);

  const modules = new Set<UserModule | undefined>();
  for (const file of files) modules.add(await user.module(file).catch(ignoreUnreadable));
  // A set's loop also visits what is added during it.
  for (const module of modules) {
    for (const specifier of module ? importsOf(module) : []) {
      modules.add(await user.imported(module as UserModule, specifier).catch(ignoreUnreadable));
    }
  }
  return [...modules].flatMap((module) => (module ? stubsIn(module) : []));
}

/** Whatever compiles or loads the module says what is wrong with it. */
function ignoreUnreadable(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

function importsOf({ program }: UserModule): string[] {
  return program.body.flatMap((node) => {
    if (!("source" in node) || !node.source) return [];
    const { importKind, exportKind } = node as { importKind?: unknown; exportKind?: unknown };
    return (importKind ?? exportKind) === "type" ? [] : node.source.value;
  });
}

function stubsIn(module: UserModule): RemainingStub[] {
  const within = (node: Node): RemainingStub[] => {
    const code = module.textOf(node);
    if (!code.includes(complaintOf(""))) return [];
    const inner = childrenOf(node).flatMap(within);
    const label = inner.length === 0 && "params" in node ? stubLabelIn(code) : undefined;
    if (label === undefined) return inner;
    const message = `"${label}" is still a stub, which throws.`;
    return [{ label, message, place: module.placeOf(node) }];
  };
  return within(module.program);
}

function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value) => typeof value?.type === "string");
}
