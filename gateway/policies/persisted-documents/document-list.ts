import { setImmediate } from "node:timers/promises";
import { parse, stripIgnoredCharacters } from "graphql";
import { messageOf } from "../../../common/message-of.js";
import { parseManifest } from "../../../common/parse-manifest.js";
import { InputError } from "../../../common/problem.js";

export interface ManifestFile {
  readonly file: string;
  readonly text: string;
  /** Whether an entry with a `clientName` is for that client alone, as in GraphOS. */
  readonly isByClient?: boolean;
}

/** How much longer than the longest listed document another layout of it may be. */
const LAYOUT_FACTOR = 4;
const LAYOUT_MARGIN = 4096;
const DOCUMENTS_AT_ONCE = 20;

/** The documents of all manifests, found by id or by text. */
export class DocumentList {
  private readonly byId = new Map<string, string>();
  /** Each document under its own text and under its canonical form. */
  private readonly byText = new Map<string, string>();
  private longest = 0;

  /**
   * Rejects with an `InputError` for a document that does not parse, or for an id with two documents.
   * It pauses now and then, so that requests go on while a long list is read.
   */
  static async of(manifests: readonly ManifestFile[]): Promise<DocumentList> {
    const list = new DocumentList();
    let count = 0;
    for (const { file, text, isByClient } of manifests) {
      for (const { id, body, clientName } of parseManifest(text, file)) {
        try {
          list.add(isByClient && clientName ? `${clientName}\n${id}` : id, body);
        } catch (error) {
          const message = `The document ${JSON.stringify(id)} cannot be used. ${messageOf(error)}`;
          throw new InputError({ message, place: { file } });
        }
        if (++count % DOCUMENTS_AT_ONCE === 0) await setImmediate();
      }
    }
    return list;
  }

  /** A client's own document comes before one that is for all. */
  get(id: string, clientName = ""): string | undefined {
    return (clientName && this.byId.get(`${clientName}\n${id}`)) || this.byId.get(id);
  }

  /** The listed document that `text` is, apart from layout and the order of its definitions. */
  match(text: string): string | undefined {
    if (text.length > LAYOUT_FACTOR * this.longest + LAYOUT_MARGIN) return undefined;
    try {
      return this.byText.get(text) ?? this.byText.get(canonical(text));
    } catch {
      return undefined;
    }
  }

  private add(id: string, body: string): void {
    const earlier = this.byId.get(id);
    if (earlier === body) return;
    const form = canonical(body);
    if (earlier !== undefined && canonical(earlier) !== form) {
      throw new Error("Another document has the same id.");
    }
    this.byId.set(id, body);
    this.byText.set(body, body).set(form, body);
    this.longest = Math.max(this.longest, body.length);
  }
}

function canonical(text: string): string {
  return parse(text)
    .definitions.map(({ loc }) => stripIgnoredCharacters(text.slice(loc?.start, loc?.end)))
    .sort()
    .join(" ");
}
