import { relative } from "node:path";
import { type ParserPlugin, parse } from "@babel/parser";
import type { Node, Program } from "@babel/types";
import { encodeText, readExactly } from "../../../common/exact-text.js";
import { messageOf } from "../../../common/message-of.js";
import { InputError, type Place } from "../../../common/problem.js";

/** A user's TypeScript or JavaScript file. Edits are noted, and leave `text` as it is. */
export class UserModule {
  readonly program: Program;
  private readonly edits: { start: number; end: number; text: string }[] = [];

  /** `text` is the file exactly, with its line ends and any byte-order mark. */
  constructor(
    readonly file: string,
    readonly text: string,
    private readonly encoding = "utf-8",
  ) {
    try {
      this.program = parseProgram(file, text);
    } catch (error) {
      const message = messageOf(error).replace(/\.? \(\d+:\d+\)$/, ".");
      const { loc } = error as { loc?: { line: number; column: number } };
      throw new InputError({ message, place: this.placeAt(loc) });
    }
  }

  static async read(file: string): Promise<UserModule> {
    const { text, encoding } = await readExactly(relative(process.cwd(), file));
    return new UserModule(file, text, encoding);
  }

  get changed(): boolean {
    return this.edits.length > 0;
  }

  textOf(node: Node): string {
    return this.text.slice(node.start ?? 0, node.end ?? 0);
  }

  textBeforeOnLine(offset: number): string {
    let start = offset;
    while (start > 0 && this.text[start - 1] !== "\n" && this.text[start - 1] !== "\r") start--;
    return this.text.slice(start, offset);
  }

  placeOf(node: Node): Place {
    return this.placeAt(node.loc?.start);
  }

  /** Insertions at one offset appear in the order that they were made. */
  insert(offset: number, text: string): void {
    const lineEnd = /\r\n?|\n/.exec(this.text)?.[0] ?? "\n";
    this.edits.push({ start: offset, end: offset, text: text.replaceAll("\n", lineEnd) });
  }

  /** Only for what the generator itself wrote. */
  remove(start: number, end: number): void {
    this.edits.push({ start, end, text: "" });
  }

  isRemoved(node: Node): boolean {
    return this.edits.some(
      ({ start, end }) => start <= (node.start ?? 0) && (node.end ?? 0) <= end,
    );
  }

  /** The file with its edits, in its own encoding. */
  toBytes(): Buffer {
    let result = "";
    let copied = 0;
    for (const { start, end, text } of this.edits.toSorted((a, b) => a.start - b.start)) {
      result += this.text.slice(copied, start) + text;
      copied = Math.max(copied, end);
    }
    return encodeText(result + this.text.slice(copied), this.encoding);
  }

  private placeAt(at: { line: number; column: number } | undefined): Place {
    const file = relative(process.cwd(), this.file);
    return at ? { file, text: this.text, line: at.line, column: at.column + 1 } : { file };
  }
}

function parseProgram(file: string, text: string): Program {
  const plugins: ParserPlugin[] = [
    ["typescript", { dts: /\.d\.[cm]?ts$/.test(file) }],
    "decoratorAutoAccessors",
    "deprecatedImportAssert",
  ];
  if (file.endsWith("x")) plugins.push("jsx");
  // What the parser recovers from, such as a name declared twice, is the compiler's to report.
  const parseWith = (decorators: ParserPlugin): Program =>
    parse(text, { sourceType: "module", plugins: [...plugins, decorators], errorRecovery: true })
      .program;
  try {
    return parseWith("decorators-legacy");
  } catch {
    // TypeScript takes both kinds of decorator, and the parser only one at a time.
    return parseWith("decorators");
  }
}
