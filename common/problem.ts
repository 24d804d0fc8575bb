/** The keys that lead to a value in a config file. */
export type KeyPath = readonly PropertyKey[];

/** A place in a file that a user wrote. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** The whole text of the file, so that the line can be quoted. */
  readonly text?: string;
}

/** One fault in a user's input. */
export interface Problem {
  readonly message: string;
  readonly place?: Place;
}

/** The user's input has faults. The command line prints them and exits with 1. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: Problem | readonly Problem[]) {
    const list = "message" in problems ? [problems] : problems;
    super(list.map(formatProblem).join("\n\n"));
    this.problems = list;
  }
}

/** `file:line:column: message`, followed by the line and a caret when the text is known. */
export function formatProblem({ message, place }: Problem): string {
  if (!place) return message;
  const where = [place.file, place.line, place.column].filter((part) => part !== undefined);
  return `${where.join(":")}: ${message}${excerpt(place)}`;
}

const LONGEST_EXCERPT = 200;

function excerpt({ text, line, column }: Place): string {
  if (text === undefined || line === undefined || column === undefined) return "";
  const source = text.split(/\r\n|\r|\n/)[line - 1];
  if (source === undefined || source.length > LONGEST_EXCERPT) return "";
  const indent = source.slice(0, column - 1).replace(/[^\t]/g, " ");
  return `\n${line} | ${source}\n${" ".repeat(String(line).length)} | ${indent}^`;
}
