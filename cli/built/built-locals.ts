// Takes the place of cli/local/open-local-subgraph.ts in a build, whose subgraphs are not folders.
import { InputError } from "../../common/problem.js";
import type { OpenLocalSubgraph } from "../../gateway/lifecycle/local/local-subgraph.js";
import type { BuiltSchema } from "./open-built.js";

export interface BuiltLocal {
  readonly name: string;
  /** Of its folder, from the graph's. */
  readonly path: string;
  readonly schema: BuiltSchema;
}

export const builtLocals = new Map<string, BuiltLocal>();

export const openLocalSubgraph: OpenLocalSubgraph = async (_folder, host) => {
  const local = builtLocals.get(host.name);
  if (local) return (await import("./run-local.js")).runLocal(local.path, local.schema, host);
  throw new InputError({
    message:
      'This build does not hold the subgraph. Set its "local" in gateway.yaml, and build again.',
  });
};
