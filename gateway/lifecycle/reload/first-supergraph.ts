import type { PolicyContext } from "../../policies/policy-context.js";
import { loadSupergraph } from "../../supergraph/load-supergraph.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { SupergraphSource } from "./supergraph-source.js";

export interface FirstSupergraph {
  readonly first: Supergraph;
  /** The source to poll from here on. With a backup, it saves each supergraph that is served. */
  readonly source: SupergraphSource;
}

/** The supergraph to start with: the source's, or else the last good one. */
export async function firstSupergraph(
  source: SupergraphSource,
  backupFile: string | undefined,
  { logger, resolvePath, onClose }: PolicyContext,
): Promise<FirstSupergraph> {
  const fresh = async (): Promise<Supergraph> => loadSupergraph(await source.read(), source.name);
  if (!backupFile) return { first: await fresh(), source };

  const { Backup } = await import("../../registry/backup.js");
  const backup = new Backup(resolvePath(backupFile), source.name, logger);
  onClose(() => backup.saved());
  const onServed = (sdl: string): void => {
    source.onServed?.(sdl);
    backup.save(sdl);
  };
  return {
    first: await backup.startWith(fresh, (sdl) => loadSupergraph(sdl, backup.file)),
    source: { ...source, onServed },
  };
}
