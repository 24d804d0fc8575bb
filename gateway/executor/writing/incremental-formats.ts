import { parseJsonAsWritten, stringifyJson } from "../../../common/json.js";
import { parsedSize } from "../../../server/memory/json-size.js";
import type { Memory } from "../../../server/memory/memory-account.js";
import { asOneLine, type Payload } from "../write-payload.js";
import type { PendingPatch } from "./error-finder.js";
import { type Result, SentData } from "./sent-data.js";

/** Lays out the payloads of one response with `@defer`. */
export interface IncrementalFormat {
  /** Adds the root's result, or a patch's, to the next payload. Gives the patches that follow it. */
  add(result: Payload, patch: PendingPatch | undefined): readonly PendingPatch[];
  /** The payload with all that has been added since the last one. */
  takePayload(hasNext: boolean): string;
}

/** The format of 2022-08-24: nothing is announced, and each result has its own path and label. */
export class Defer20220824 implements IncrementalFormat {
  private root = "";
  private readonly incremental: string[] = [];

  add({ body, patches }: Payload, patch: PendingPatch | undefined): readonly PendingPatch[] {
    const members = membersOf(body);
    if (patch) this.incremental.push(`{${members}${JSON.stringify(placeOf(patch)).slice(1)}`);
    else this.root = members;
    return patches;
  }

  takePayload(hasNext: boolean): string {
    const { root, incremental } = this;
    this.root = "";
    return `{${root}${takeLists({ incremental })}"hasNext":${hasNext}}`;
  }
}

/**
 * Version 0.2 of Apollo's incremental specification: a fragment is `pending` first, and is known by
 * its id from then on. No field comes twice. A fragment that fails has only errors, under `completed`.
 */
export class IncrementalV02 implements IncrementalFormat {
  private root = "";
  private readonly lists = {
    pending: [] as string[],
    incremental: [] as string[],
    completed: [] as string[],
  };
  private readonly ids = new Map<PendingPatch, string>();
  private readonly sent = new SentData();

  constructor(private readonly memory: Memory) {}

  add({ body, patches }: Payload, patch: PendingPatch | undefined): readonly PendingPatch[] {
    if (!patch) {
      this.root = membersOf(body);
      if (patches.length > 0) this.sent.add([], this.parse(body));
      return this.announce(patches);
    }
    const id = this.ids.get(patch);
    const result = this.parse(body);
    const increments = this.sent.add(patch.path, result);
    const { incremental, completed } = this.lists;
    for (const increment of increments ?? []) incremental.push(stringifyJson({ id, ...increment }));
    completed.push(stringifyJson({ id, errors: increments ? undefined : result.errors }));
    return increments ? this.announce(patches.filter(({ path }) => this.sent.has(path))) : [];
  }

  takePayload(hasNext: boolean): string {
    const { root, lists } = this;
    this.root = "";
    return `{${root}${takeLists(lists)}"hasNext":${hasNext}}`;
  }

  private parse(body: Buffer): Result {
    this.memory.take(parsedSize(body));
    return parseJsonAsWritten(body.toString()) as Result;
  }

  private announce(patches: readonly PendingPatch[]): readonly PendingPatch[] {
    for (const patch of patches) {
      const id = `${this.ids.size}`;
      this.ids.set(patch, id);
      this.lists.pending.push(JSON.stringify({ id, ...placeOf(patch) }));
    }
    return patches;
  }
}

function placeOf({ path, deferredFragment }: PendingPatch): object {
  return { path, label: deferredFragment.label };
}

/** An object's members, each with a comma after it. */
function membersOf(object: Buffer): string {
  return `${asOneLine(object).slice(1, -1)},`;
}

/** Empties the lists. Those that had items become members, each with a comma after it. */
function takeLists(lists: Record<string, string[]>): string {
  return Object.entries(lists)
    .map(([name, items]) => (items.length > 0 ? `"${name}":[${items.splice(0).join(",")}],` : ""))
    .join("");
}
