import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from "yaml";
import { messageOf } from "../message-of.js";
import { InputError, type KeyPath, type Place } from "../problem.js";

/** A parsed YAML file that can say where each of its values stands. */
export class YamlFile {
  readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {
    const options = { lineCounter: this.lines, prettyErrors: false, merge: true };
    this.document = parseDocument(text, options);
    const problems = this.document.errors.map(({ message, pos }) => ({
      message,
      place: this.placeAt(pos[0]),
    }));
    this.refuseNoBreakSpace();
    if (problems.length > 0) throw new InputError(problems);
  }

  /** An empty file is an empty mapping. */
  toValue(): unknown {
    try {
      return this.document.toJS() ?? {};
    } catch (error) {
      throw new InputError({ message: messageOf(error), place: { file: this.file } });
    }
  }

  /** The place of the value at `path`, or of the nearest key above it if there is no such value. */
  placeOf(path: KeyPath, atKey = false): Place {
    let value: unknown = this.document.contents;
    let key = value;
    for (const step of path) {
      const entry = entryOf(value, step);
      if (!entry) return this.placeOfNode(key);
      ({ key, value } = entry);
    }
    return this.placeOfNode(!atKey && isScalar(value) ? value : key);
  }

  /** The node that gives the value at `path`, through aliases and merge keys. */
  nodeAt(path: KeyPath): unknown {
    const resolved = (node: unknown): unknown =>
      isAlias(node) ? node.resolve(this.document) : node;
    const childOf = (parent: unknown, step: PropertyKey): unknown => {
      const own = entryOf(parent, step);
      if (own || !isMap(parent)) return resolved(own?.value);
      const merged = parent.items.find(({ key }) => isScalar(key) && key.source === "<<")?.value;
      const bases = isSeq(merged) ? merged.items : [merged];
      return bases.map((base) => childOf(resolved(base), step)).find(Boolean);
    };
    return path.reduce<unknown>(childOf, this.document.contents);
  }

  placeOfNode(node: unknown): Place {
    return this.placeAt((isNode(node) ? node.range?.[0] : undefined) ?? 0);
  }

  /** The parser drops a tag that it does not know, and so reads `!env TOKEN` as "TOKEN". */
  refuseUnknownTags(): void {
    const problems = this.document.warnings
      .filter(({ code }) => code === "TAG_RESOLVE_FAILED")
      .map(({ message, pos }) => ({ message, place: this.placeAt(pos[0]) }));
    if (problems.length > 0) throw new InputError(problems);
  }

  /** Text copied from a web page has them. YAML takes one as a letter, and no editor shows it. */
  private refuseNoBreakSpace(): void {
    const texts: Node[] = [];
    visit(this.document, {
      Scalar(role, node) {
        if (role !== "key" && node.type !== "PLAIN") texts.push(node);
      },
    });
    for (const { index, 0: found } of this.text.matchAll(/^[ \t]*(?:-|[\w-]+: *)?\u00a0/gm)) {
      const at = index + found.length - 1;
      if (texts.some(({ range }) => range && range[0] <= at && at < range[1])) continue;
      const message = "This is a no-break space (U+00A0). Replace it with an ordinary one.";
      throw new InputError({ message, place: this.placeAt(at) });
    }
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, text: this.text, line, column: col };
  }
}

function entryOf(node: unknown, step: PropertyKey): { key: unknown; value: unknown } | undefined {
  if (isMap(node)) return node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
  const item = isSeq(node) && typeof step === "number" ? node.items[step] : undefined;
  return item === undefined ? undefined : { key: item, value: item };
}
