import { z } from "zod";
import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import { bodyOf } from "../../lifecycle/reload/fetch-with-secrets.js";
import { apolloGraph } from "../../registry/apollo-graph.js";
import { Backup } from "../../registry/backup.js";
import { Endpoints } from "../../registry/endpoints.js";
import { Uplink } from "../../registry/uplink.js";
import type { PolicyContext } from "../policy-context.js";
import { repeat } from "../repeat.js";
import { DocumentList, type ManifestFile } from "./document-list.js";
import type { PersistedDocumentsConfig } from "./persisted-documents-config.js";

const LARGEST_CHUNK_MB = 128;
const LOOK_INTERVAL_MS = 250;

/** Null if the variant has no list. */
const chunksSchema = z
  .array(z.object({ id: z.string(), urls: z.array(z.url()).min(1) }))
  .nullable();

/** Gives the variant's persisted query list. When Uplink fails, the last good list stays. */
export async function followUplink(
  config: PersistedDocumentsConfig,
  context: PolicyContext,
): Promise<() => DocumentList> {
  const { logger } = context;
  const place = context.placeOf(["persisted_documents", "apollo"]);
  const graph = apolloGraph({ ref: context.graphRef }, place);
  const source = `the persisted queries of ${graph.ref}`;
  const backup = config.backup
    ? new Backup(context.resolvePath(`${config.backup}/apollo.txt`), source, logger)
    : undefined;
  context.onClose(() => backup?.saved());

  let known = new Map<string, ManifestFile>();
  const uplink = new Uplink(graph, {
    name: "PersistedQueriesManifestQuery",
    field: "persistedQueries",
    fragment: "... on PersistedQueriesResult { id minDelaySeconds chunks { id urls } }",
    async valueOf(result) {
      const { data, success } = chunksSchema.safeParse(result.chunks);
      if (!success) throw new Error("Uplink's answer has no list of chunks");
      if (!data) logger.warn(`${graph.ref} has no persisted query list`);
      const chunks = new Map<string, ManifestFile>();
      for (const { id, urls } of data ?? [])
        chunks.set(id, known.get(id) ?? (await download(id, urls)));
      const list = await DocumentList.of([...chunks.values()]);
      known = chunks;
      backup?.save(JSON.stringify([...chunks.values()]));
      return list;
    },
  });
  const fresh = (): Promise<DocumentList> =>
    uplink.read().catch((error: unknown) => {
      throw new InputError({ message: `Cannot fetch ${source}: ${messageOf(error)}.`, place });
    });
  let list = await (backup?.startWith(fresh, (copy) => DocumentList.of(JSON.parse(copy))) ??
    fresh());

  let complaint: string | undefined;
  async function look(): Promise<void> {
    if (!uplink.isDue) return;
    try {
      const newest = await uplink.read();
      if (newest !== list) logger.info("Reloaded the persisted documents");
      list = newest;
      complaint = undefined;
    } catch (error) {
      if (messageOf(error) === complaint) return;
      complaint = messageOf(error);
      logger.error({ reason: complaint }, "The persisted documents stay as they were");
    }
  }
  repeat(config.refresh && LOOK_INTERVAL_MS, look, context);
  return () => list;
}

/** The URLs are signed, so no message names them. */
function download(id: string, urls: readonly string[]): Promise<ManifestFile> {
  return new Endpoints(urls).ask(async (url, timeout) => {
    const response = await fetch(url, { signal: AbortSignal.timeout(timeout) });
    const body = await bodyOf(response, LARGEST_CHUNK_MB);
    if (!response.ok) throw new Error(`HTTP status ${response.status} for the chunk ${id}`);
    return { file: `chunk ${id}`, text: body.toString(), isByClient: true };
  });
}
