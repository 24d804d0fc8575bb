import { inspect } from "node:util";
import { GraphQLError, type GraphQLScalarTypeConfig, Kind } from "graphql";
import { importOptional } from "../../../common/import-optional.js";
import { InvalidSecret } from "../../../server/document/input-coercer.js";

const HIDDEN = "[Password]";

export const ARGON2 = "@node-rs/argon2";

/** A password from a client. It can be hashed or checked against a hash, but never read. */
export class Password {
  readonly #text: string;

  constructor(text: string) {
    // The same letters may be typed as different code points on different keyboards.
    this.#text = text.normalize("NFKC");
  }

  /** In characters, for a rule about the shortest password. */
  get length(): number {
    return [...this.#text].length;
  }

  /** A salted argon2id hash, in the PHC string format. */
  async hash(): Promise<string> {
    return (await argon2()).hash(this.#text);
  }

  /** Rejects if `hash` is not an argon2 hash. */
  async verify(hash: string): Promise<boolean> {
    return (await argon2()).verify(hash, this.#text);
  }

  toString(): string {
    return HIDDEN;
  }

  toJSON(): string {
    return HIDDEN;
  }

  [inspect.custom](): string {
    return HIDDEN;
  }
}

export const passwordScalar: Omit<GraphQLScalarTypeConfig<Password, never>, "name"> = {
  parseValue: parse,
  parseLiteral: (node) => parse(node.kind === Kind.STRING ? node.value : undefined),
  serialize() {
    throw new GraphQLError("A password is write-only.");
  },
};

function parse(value: unknown): Password {
  if (typeof value !== "string") throw new InvalidSecret("A password must be a string.");
  return new Password(value);
}

/** By a name that bundlers do not follow: its native file would stop them, passwords or not. */
function argon2(): Promise<typeof import("@node-rs/argon2")> {
  return importOptional(ARGON2, "A Password", () => import(ARGON2));
}
