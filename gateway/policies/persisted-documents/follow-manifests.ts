import { glob, isDynamicPattern } from "tinyglobby";
import { messageOf } from "../../../common/message-of.js";
import { InputError } from "../../../common/problem.js";
import { readText } from "../../../common/read-text.js";
import { stampOfFiles } from "../../../common/stamp-of-files.js";
import type { PolicyContext } from "../policy-context.js";
import { repeat } from "../repeat.js";
import { DocumentList } from "./document-list.js";
import type { PersistedDocumentsConfig } from "./persisted-documents-config.js";

/** Gives the current list. A bad manifest stops the start; later, it leaves the last good list. */
export async function followManifests(
  { manifests, refresh }: PersistedDocumentsConfig,
  context: PolicyContext,
): Promise<() => DocumentList> {
  let list = new DocumentList();
  let seen: string | undefined;
  let complaint: string | undefined;

  async function load(): Promise<void> {
    const found = await Promise.all(manifests.map((pattern, i) => filesOf(pattern, i, context)));
    const files = [...new Set(found.flat())];
    const version = `${files.join()} ${await stampOfFiles(files)}`;
    if (version === seen) return;
    const reloading = seen !== undefined;
    seen = version;
    const texts = await Promise.all(
      files.map(async (file) => ({ file, text: await readText(file) })),
    );
    const loaded = await DocumentList.of(texts);
    if (seen !== version) return;
    list = loaded;
    complaint = undefined;
    if (reloading) context.logger.info("Reloaded the persisted documents");
  }

  function complain(error: unknown): void {
    if (messageOf(error) === complaint) return;
    complaint = messageOf(error);
    context.logger.error({ reason: complaint }, "The persisted documents stay as they were");
  }

  await load();
  if (manifests.length > 0) repeat(refresh, () => load().catch(complain), context);
  return () => list;
}

async function filesOf(pattern: string, index: number, context: PolicyContext): Promise<string[]> {
  if (!isDynamicPattern(pattern)) return [context.resolvePath(pattern)];
  const files = await glob(pattern, { cwd: context.resolvePath("."), absolute: true });
  if (files.length > 0) return files.sort();
  throw new InputError({
    message: `No manifest matches "${pattern}".`,
    place: context.placeOf(["persisted_documents", "manifests", index]),
  });
}
