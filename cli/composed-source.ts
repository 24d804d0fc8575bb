import { stampOfFiles } from "../common/stamp-of-files.js";
import { composeConfig, filesOfConfig } from "../composition/compose-config.js";
import type { SupergraphSource } from "../gateway/lifecycle/reload/supergraph-source.js";

const REMOTE_INTERVAL_MS = 10_000;

/** A supergraph.yaml, composed again when its files change, and now and then if it has URLs. */
export function composedSource(file: string): SupergraphSource {
  let files: string[] = [];
  let stamp = "";
  let hasRemote = false;
  let readAt = 0;
  return {
    name: file,
    interval: 1000,
    async read() {
      files = await filesOfConfig(file);
      stamp = await stampOfFiles(files);
      readAt = performance.now();
      // If composing fails, the cause may be a subgraph that is down.
      hasRemote = true;
      const { sdl, remote } = await composeConfig(file);
      hasRemote = remote;
      return sdl;
    },
    async mayHaveChanged() {
      if (hasRemote && performance.now() - readAt >= REMOTE_INTERVAL_MS) return true;
      return stamp !== (await stampOfFiles(files));
    },
  };
}
