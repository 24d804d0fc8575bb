import {
  buildSchema,
  Kind,
  NoFragmentCyclesRule,
  OverlappingFieldsCanBeMergedRule,
  parse,
  specifiedRules,
  validate,
} from "graphql";
import { expect, onTestFinished, test } from "vitest";
import { isPlainlyValid } from "../../server/document/is-plainly-valid.js";

const schema = buildSchema(`
  directive @tag(name: String!) repeatable on FIELD | INLINE_FRAGMENT
  directive @top on QUERY | VARIABLE_DEFINITION | FRAGMENT_DEFINITION
  scalar Json
  enum Colour { RED }
  input Filter { size: Int! }
  interface Node { id: ID, next: Node }
  type A implements Node { id: ID, next: Node, a: Int }
  type B implements Node { id: ID, next: Node }
  union OnlyA = A
  type Query {
    node(id: ID!): Node, any: [OnlyA!]!, self: Query
    f(n: Int, sure: Int! = 1, list: [Int!], colour: Colour, json: Json, filter: Filter): String
  }
`);

/** Those that are applied apart from the rest, to plain documents too, are left out. */
const RULES = specifiedRules.filter(
  (rule) => rule !== NoFragmentCyclesRule && rule !== OverlappingFieldsCanBeMergedRule,
);

const VALID = [
  "query Q ( $n : Int , $id : ID ! ) { f ( n : $n ) node ( id : $id ) { id ... on A { a } } }",
  "query ( $n : Int = 1 , $if : Boolean ! ) { node ( id : 1 ) @skip ( if : $if ) { ... F } f ( sure : $n ) } fragment F on Node { next { __typename } }",
  "query ( $n : Int = null , $l : [ Int ! ] ) { f ( sure : $n , list : $l , colour : RED , json : 1.5 , n : null ) }",
  'query ( $if : Boolean = true ) { any { __typename ... F @include ( if : $if ) } ... @tag ( name : "x" ) { self { f ( list : 1 ) } } } fragment F on A { a }',
  "query ( $filter : Filter ) { x : f ( filter : $filter ) ... G self { ... G } } fragment G on Query { f }",
].map((text) => text.split(" "));

const SLIPS = [
  ...new Set(VALID.flat()),
  ...["", "nope", "B", "OnlyA", "Colour", "mutation", "subscription", "constructor", "__schema"],
  ...[
    "@top",
    "@nope",
    "@skip",
    "@skip(if: true)",
    "@skip(if: true) @skip(if: true)",
    '@tag(name: "y")',
  ],
  ...["{ id }", "(n: 1)", "n: 1", "$n: Int", "$other: Int", "[1]", '["x"]', "{}", "9999999999"],
];

function isPlain(text: string) {
  const { definitions } = parse(text);
  const [operation, ...others] = definitions.filter((it) => it.kind === Kind.OPERATION_DEFINITION);
  const fragments = definitions.filter((it) => it.kind === Kind.FRAGMENT_DEFINITION);
  const byName = new Map(fragments.map((it) => [it.name.value, it]));
  if (others.length > 0 || definitions.length !== 1 + byName.size) return undefined;
  return operation && isPlainlyValid(schema, operation, byName);
}

/** Whether the text is plain, and so had to be compared. */
function agrees(words: string[]) {
  const text = words.join(" ");
  try {
    parse(text);
  } catch {
    return false;
  }
  if (!isPlain(text)) return false;
  expect(validate(schema, parse(text), RULES), text).toEqual([]);
  return true;
}

test.each(VALID.map((words) => [words.join(" ")]))("needs no rules for %s", (text) => {
  expect(agrees([text])).toBe(true);
});

test("passes nothing that graphql-js refuses, with any one word changed or added", () => {
  // Most of these do not parse, and making their stack traces would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  onTestFinished(() => void Object.assign(Error, { stackTraceLimit }));
  let plain = 0;
  for (const words of VALID) {
    for (const at of words.keys()) {
      for (const slip of SLIPS) {
        for (const replaced of [0, 1]) if (agrees(words.toSpliced(at, replaced, slip))) plain++;
      }
    }
  }
  expect(plain).toBeGreaterThan(500);
});

test("passes nothing that graphql-js refuses, with a run of words left out", () => {
  const cuts = VALID.flatMap((words) =>
    words.flatMap((_, at) => [2, 3, 4, 5, 6, 7, 8, 9].map((count) => words.toSpliced(at, count))),
  );
  expect(cuts.filter(agrees).length).toBeGreaterThan(10);
});
