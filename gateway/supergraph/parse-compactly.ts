import {
  type ConstDirectiveNode,
  type DocumentNode,
  Kind,
  type Location,
  type NameNode,
  type Source,
  type Token,
  type TypeNode,
} from "graphql";
import { Parser } from "graphql/language/parser.js";
import { remember } from "../../common/remember.js";

const NO_NODES = Object.freeze([]);

/**
 * Parses SDL into a tree that is small enough to keep. In graphql-js's own, every location holds on
 * to all of the text's tokens. Here a location has only `source`, `start` and `end`.
 *
 * @param sharesNodes Makes one node of each repeated name, type and directive. Such a node is
 * located where it first stands, so a message about it may point to the wrong place.
 */
export function parseCompactly(source: Source, sharesNodes: boolean): DocumentNode {
  return new (sharesNodes ? SharingParser : CompactParser)(source).parseDocument();
}

class CompactParser extends Parser {
  override advanceLexer(): void {
    super.advanceLexer();
    // Tokens are linked both ways, so the first one would keep them all until the end.
    Object.assign(this._lexer.lastToken, { prev: null, next: null });
  }

  override node<Node extends { loc?: Location | undefined }>({ start }: Token, node: Node): Node {
    for (const key in node) {
      const value = node[key];
      // A list that was pushed to has room for 16 more items, and its copy has none.
      if (Array.isArray(value)) node[key] = (value.length > 0 ? value.slice() : NO_NODES) as never;
    }
    const { source, lastToken } = this._lexer;
    node.loc = { source, start, end: lastToken.end } as Location;
    return node;
  }
}

class SharingParser extends CompactParser {
  private readonly shared = new Map<string, NameNode | TypeNode | ConstDirectiveNode>();

  override parseName(): NameNode {
    return this.share(super.parseName());
  }

  override parseTypeReference(): TypeNode {
    return this.share(super.parseTypeReference());
  }

  override parseConstDirectives(): ConstDirectiveNode[] {
    return super.parseConstDirectives().map((node) => this.share(node));
  }

  private share<Node extends NameNode | TypeNode | ConstDirectiveNode>(node: Node): Node {
    const { source, start, end } = node.loc as Location;
    const key = (node.kind === Kind.NAME ? " " : "") + source.body.slice(start, end);
    return remember(this.shared, key, () => node) as Node;
  }
}
