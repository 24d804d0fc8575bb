import fc from "fast-check";
import { expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { PASS_THROUGH_BYTES } from "../../gateway/executor/fetching/scan-response.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const sdl = `scalar Json enum Mood { UP DOWN }
  type Query { any: Json rows: [Row] }
  type Row { text: String real: Float whole: Int flag: Boolean mood: Mood grid: [[Int]] }`;
const engine = new Engine(loadSupergraph(composeSubgraphs([{ name: "s", url: "http://s", sdl }])));
const plan = engine.plan(engine.read("{ any rows { text real whole flag mood grid } }"), {
  variables: {},
});
const strictly = new TextDecoder("utf-8", { fatal: true });

/** The gateway's answer, which has to be JSON in UTF-8 whatever the subgraph sent. */
async function answerTo(body: Uint8Array) {
  const send = async () => ({ status: 200, headers: {}, body });
  const answer = await engine.execute(plan, { variables: {}, send });
  const parsed = JSON.parse(strictly.decode(answer.body));
  answer.release();
  return parsed;
}

const isObject = (value: any) =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const only = (test: (value: any) => boolean) => (value: any) => (test(value) ? value : null);
const listOf = (item: (value: any) => unknown) => (value: any) =>
  Array.isArray(value) ? value.map(item) : null;
const int = (value: any) => (value === (value | 0) ? value : null);

/** What the schema lets through of `JSON.parse`'s value. */
function expectedData({ data }: any) {
  const row = (value: any) =>
    isObject(value)
      ? {
          text: only((it) => typeof it === "string")(value.text),
          real: only((it) => typeof it === "number")(value.real),
          whole: int(value.whole),
          flag: only((it) => typeof it === "boolean")(value.flag),
          mood: only((it) => it === "UP" || it === "DOWN")(value.mood),
          grid: listOf(listOf(int))(value.grid),
        }
      : null;
  return { any: data?.any ?? null, rows: listOf(row)(data?.rows) };
}

async function agreesWithJsonParse(body: Buffer) {
  let parsed: unknown;
  try {
    parsed = JSON.parse(strictly.decode(body));
  } catch {
    parsed = undefined;
  }
  const answer = await answerTo(body);
  // In a large response, values pass through as slices. That must make no difference.
  const padded = Buffer.concat([body, Buffer.alloc(PASS_THROUGH_BYTES, " ")]);
  expect(JSON.stringify(await answerTo(padded)), body.toString()).toBe(JSON.stringify(answer));
  const { data, errors = [] } = answer;
  const isRefused = errors.some(({ message }: any) => message.includes("is not a JSON object"));
  expect(isRefused, body.toString()).toBe(!isObject(parsed));
  // Written again, so that -0 and 0 are alike.
  expect(JSON.stringify(data), body.toString()).toBe(
    JSON.stringify(expectedData(isRefused ? {} : parsed)),
  );
}

const space = fc.constantFrom("", "", "", "", "", "", " ", "\r\n\t");
const spaced = (text: fc.Arbitrary<string>) =>
  fc.tuple(space, text, space).map((parts) => parts.join(""));
const scalar = fc.oneof(
  fc.string({ unit: "binary" }).map((text) => JSON.stringify(text)),
  fc.string({ minLength: 30, maxLength: 200, size: "max" }).map((text) => JSON.stringify(text)),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.integer().map(String),
  fc.constantFrom(
    "null",
    "true",
    "false",
    '"UP"',
    '"D\\u004fWN"',
    '"\\/\\ud800"',
    "-0",
    "1E+2",
    "2.50",
    "2147483648",
  ),
);
const list = (item: fc.Arbitrary<string>) =>
  fc.array(spaced(item), { maxLength: 6 }).map((items) => `[${items}]`);
const member = (key: string, value: fc.Arbitrary<string>) =>
  fc.tuple(spaced(fc.constant(`"${key}"`)), spaced(value)).map((pair) => pair.join(":"));
/** Mostly in the order that was asked for, which the scanner's fast path takes. */
const object = (...members: fc.Arbitrary<string>[]) =>
  fc
    .oneof(
      { weight: 2, arbitrary: fc.tuple(...members) },
      fc.array(fc.oneof(...members, member("x\\n", any)), { maxLength: 8 }),
    )
    .map((texts) => `{${texts}}`);
const any: fc.Arbitrary<string> = fc.oneof(scalar, fc.json({ maxDepth: 3 }), list(scalar));
const row = object(
  ...["text", "real", "whole", "flag", "mood"].map((key) =>
    member(key, fc.oneof({ weight: 5, arbitrary: scalar }, any)),
  ),
  member("grid", fc.oneof(list(list(scalar)), any)),
);
const data = object(
  member("any", any),
  member("rows", list(fc.oneof({ weight: 5, arbitrary: row }, scalar))),
);
const oddResponse = spaced(
  fc.tuple(spaced(fc.constant('"data"')), spaced(data)).map((pair) => `{${pair.join(":")}}`),
);

/** Compact, and with every value of its type. */
const usualInt = fc.option(fc.integer());
const usualRow = fc.record({
  text: fc.option(fc.string({ unit: "binary" })),
  real: fc.option(fc.double({ noNaN: true, noDefaultInfinity: true })),
  whole: usualInt,
  flag: fc.option(fc.boolean()),
  mood: fc.constantFrom("UP", "DOWN", null),
  grid: fc.option(fc.array(fc.option(fc.array(usualInt, { maxLength: 3 })), { maxLength: 3 })),
});
const usualResponse = fc
  .record({
    any: fc.jsonValue({ maxDepth: 1 }),
    rows: fc.array(fc.option(usualRow), { maxLength: 3 }),
  })
  .map((data) => JSON.stringify({ data }));
const response = fc.oneof(oddResponse, usualResponse);

const runs = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 1000),
};

it("reads the same values from legal JSON as JSON.parse does", async () => {
  await fc.assert(
    fc.asyncProperty(response, (text) => agreesWithJsonParse(Buffer.from(text))),
    runs,
  );
});

it("accepts the same damaged texts as JSON.parse does", async () => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('{}[]",:\\ .-+e0u\n\0')), fc.nat(255));
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 }));
  const property = fc.asyncProperty(
    response,
    fc.array(edit, { minLength: 1, maxLength: 2 }),
    (text, edits) => {
      const bytes = [...Buffer.from(text)];
      for (const [at, removed, added] of edits) bytes.splice(at % bytes.length, removed, ...added);
      return agreesWithJsonParse(Buffer.from(bytes));
    },
  );
  await fc.assert(property, runs);
});

it.each(["2147483647", "2147483648", "-2147483648", "-2147483649", "12345678901", "1e3", "01"])(
  "judges %s as an Int",
  (text) => {
    const row = `{"text":"","real":1,"whole":${text},"flag":true,"mood":"UP","grid":[[${text}]]}`;
    return agreesWithJsonParse(Buffer.from(`{"data":{"any":1,"rows":[${row}]}}`));
  },
);

it("refuses every text that is cut short", async () => {
  const whole = Buffer.from(
    '{"data":{"any":{"é":[true,false,null,-1.5e3,"\\u00e9"]},"rows":[{"text":"x","real":1}]}}',
  );
  for (let length = 0; length <= whole.length; length++)
    await agreesWithJsonParse(whole.subarray(0, length));
});

it("passes on a value nested 100,000 deep", async () => {
  const deep = "[".repeat(100_000) + "]".repeat(100_000);
  const { errors } = await answerTo(Buffer.from(`{"data":{"any":${deep},"rows":null}}`));
  expect(errors).toBeUndefined();
});
