import type { Field } from "../../operation/selection.js";
import type { TypeField } from "../../supergraph/supergraph.js";
import { Literal } from "./literal.js";

const known = new WeakMap<TypeField, Map<string, Literal>>();

/**
 * `"key":`, with `before` in front of it. All plans share those of a field's own name, so that an
 * operation that is seen once has few to make.
 *
 * @param before Punctuation, or a text of the schema's: there is one literal for each.
 */
export function keyLiteral(before: string, key: string, { declared }: Field): Literal {
  if (key !== declared?.name) return new Literal(`${before}"${key}":`);
  let literals = known.get(declared);
  if (!literals) {
    literals = new Map();
    known.set(declared, literals);
  }
  let literal = literals.get(before);
  if (!literal) {
    literal = new Literal(`${before}"${key}":`);
    literals.set(before, literal);
  }
  return literal;
}
