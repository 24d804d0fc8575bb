import { type DocumentNode, GraphQLError, TokenKind } from "graphql";
import { Parser } from "graphql/language/parser.js";
import type { Limits } from "../limits.js";
import { overLimit } from "../over-limit.js";
import { Refusal } from "../refusal.js";

export interface ParsedDocument {
  readonly document: DocumentNode;
  readonly tokens: number;
  /** An estimate of the memory that it holds. */
  readonly bytes: number;
  /** Which constructs it may have, so that the rules for the others need not run. */
  readonly uses: Readonly<Record<Construct, boolean>>;
}

export type Construct = "arguments" | "variables" | "directives" | "spreads";

const BYTES_PER_TOKEN = 360;
const BYTES_PER_LINE = 100;
/**
 * graphql-js scans the text from its start to locate each error. Past this many lines, counting
 * long ones as several, a document's errors go without locations.
 */
const MOST_LOCATED_LINES = 10_000;
const CHARACTERS_PER_LINE = 64;

/** The most memory that parsing may take. Comments are no tokens, but the lexer keeps each. */
export function parsingBytes(text: string, limits: Limits): number {
  let comments = 0;
  for (let at = text.indexOf("#"); at !== -1; at = text.indexOf("#", at + 1)) comments++;
  const tokens = Math.min(text.length / 2, limits.max_tokens);
  return Math.ceil(tokens * BYTES_PER_TOKEN + comments * BYTES_PER_LINE);
}

/** Parses a client's document within the limits on tokens and nesting. Throws a `Refusal`. */
export function parseDocument(text: string, limits: Limits): ParsedDocument {
  const lines = countLines(text);
  const parser = new LimitedParser(text, limits, lines <= MOST_LOCATED_LINES);
  try {
    const document = parser.parseDocument();
    const { tokens, uses } = parser;
    const bytes = text.length * 2 + tokens * BYTES_PER_TOKEN + lines * BYTES_PER_LINE;
    return { document, tokens, bytes, uses };
  } catch (error) {
    if (error instanceof GraphQLError) throw Refusal.fromErrors("GRAPHQL_PARSE_FAILED", [error]);
    throw error;
  }
}

function countLines(text: string): number {
  const lineEnd = /\r\n?|\n/g;
  let lines = Math.ceil(text.length / CHARACTERS_PER_LINE);
  while (lines <= MOST_LOCATED_LINES && lineEnd.test(text)) lines++;
  return lines;
}

/** Counts as it reads, so that it stops before its own recursion is too deep. */
class LimitedParser extends Parser {
  tokens = 0;
  readonly uses = { arguments: false, variables: false, directives: false, spreads: false };
  private depth = 0;

  constructor(
    text: string,
    private readonly limits: Limits,
    located: boolean,
  ) {
    super(text, { noLocation: !located });
  }

  override advanceLexer(): void {
    const { kind } = this._lexer.advance();
    if (kind === TokenKind.EOF) return;
    if (++this.tokens > this.limits.max_tokens) throw overLimit("max_tokens", this.limits);
    if (kind === TokenKind.NAME) return;

    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) {
      if (++this.depth > this.limits.max_depth) throw overLimit("max_depth", this.limits);
    } else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) this.depth--;
    else if (kind === TokenKind.PAREN_L) this.uses.arguments = true;
    else if (kind === TokenKind.DOLLAR) this.uses.variables = true;
    else if (kind === TokenKind.AT) this.uses.directives = true;
    else if (kind === TokenKind.SPREAD) this.uses.spreads = true;
  }
}
