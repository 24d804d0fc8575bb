import { isMap, isScalar, stringify } from "yaml";
import { YamlFile } from "../../common/config/yaml-file.js";
import { encodeText, readExactly } from "../../common/exact-text.js";
import { InputError } from "../../common/problem.js";

type Entry = Record<string, unknown>;

/** A user's YAML file. Entries are inserted as text, so the rest stays as it was written. */
export class EditedYaml {
  readonly yaml: YamlFile;
  /** `written`, with the same offsets, but without the lone CR that YAML's parser misreads. */
  readonly text: string;

  private constructor(
    private readonly file: string,
    private readonly written: string,
    private readonly encoding: string,
  ) {
    this.text = written.replace(/\r(?!\n)/g, "\n");
    this.yaml = new YamlFile(file, this.text);
  }

  static async read(file: string): Promise<EditedYaml> {
    const { text, encoding } = await readExactly(file);
    return new EditedYaml(file, text, encoding);
  }

  toBytes(): Buffer {
    return encodeText(this.written, this.encoding);
  }

  /** A copy with `entry` in the mapping at `path`. One at the top may be missing or empty. */
  with(path: readonly string[], entry: Entry): EditedYaml {
    const { file, written, encoding } = this;
    const lineEnd = /\r\n?|\n/.exec(written)?.[0] ?? "\n";
    const [offset, insertion] = this.insertionOf(path, entry);
    const added = insertion.replaceAll("\n", lineEnd);
    return new EditedYaml(file, written.slice(0, offset) + added + written.slice(offset), encoding);
  }

  private insertionOf(path: readonly string[], entry: Entry): [offset: number, text: string] {
    const { contents } = this.yaml.document;
    const mapping: unknown = this.yaml.document.getIn(path, true);

    if (isMap(mapping) && mapping.range) {
      const [start, end] = mapping.range;
      if (!mapping.flow) return this.linesAfter(end, entry, this.columnOf(start));
      const separator = mapping.items.length > 0 ? ", " : "";
      return [start + 1, JSON.stringify(entry).slice(1, -1) + separator];
    }
    const name = path.join(".");
    if (path.length === 1 && (contents === null || (isMap(contents) && !contents.flow))) {
      if (mapping === undefined) return this.linesAfter(this.text.length, { [name]: entry }, 0);
      if (isScalar(mapping) && mapping.source === "" && mapping.range) {
        return this.linesAfter(mapping.range[1], entry, 2);
      }
    }
    throw new InputError({
      message: `"${name}" must be a mapping.`,
      place: this.yaml.placeOf(path),
    });
  }

  /** Whole lines, to stand after the line on which a value ends. */
  private linesAfter(end: number, value: unknown, indent: number): [number, string] {
    const lines = stringify(value, { lineWidth: 0 }).replace(/^(?=.)/gm, " ".repeat(indent));
    if (end === 0) return [0, lines];
    const next = this.text.indexOf("\n", end - 1) + 1;
    return next > 0 ? [next, lines] : [this.text.length, `\n${lines}`];
  }

  private columnOf(offset: number): number {
    return offset - (this.text.lastIndexOf("\n", offset) + 1);
  }
}
