// The rule of OpenAPI sources: whatever the document allows arrives. FUZZ_SEED and FUZZ_RUNS lengthen it.
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, it } from "vitest";
import { Random } from "../../generated/random.js";
import { fromAnswer, selectionFor, toVariable, withoutNulls } from "./client.js";
import { SchemaDrawer } from "./draw.js";
import { documentOf, gives, json, serveApi } from "./serve-api.js";

const FIRST = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.FUZZ_RUNS ?? 2) }, (_, n) => FIRST + n);
const SCHEMAS = 40;

it.each(SEEDS)("passes each value that Ajv accepts whole, both ways (seed %i)", async (seed) => {
  const version = seed % 2 ? "3.1.0" : "3.0.3";
  const drawer = new SchemaDrawer(new Random(String(seed)), version);
  const drawn = Array.from({ length: SCHEMAS }, () => drawer.draw(2));
  const operations = drawn.map(({ schema }, index) => [
    `echo${index}`,
    { method: "post", requestBody: { required: true, ...json(schema) }, ...gives(schema) },
  ]);
  const document = documentOf(Object.fromEntries(operations), drawer.components, version);
  const ajv = new Ajv2020({
    strict: false,
    validateFormats: false,
    validateSchema: false,
    ownProperties: true,
    inlineRefs: false,
    code: { optimize: false },
  });
  ajv.addSchema(document, "api");
  const api = await serveApi(document);
  const schema = await api.schema();

  let tried = 0;
  for (const [index, { value: draw, schema: source }] of drawn.entries()) {
    const place = `api#/paths/~1echo${index}/post/responses/200/content/application~1json/schema`;
    const accepts = ajv.getSchema(place)!;
    const texts = new Set(Array.from({ length: 4 }, () => JSON.stringify(draw())));
    const field = schema.getMutationType()!.getFields()[`echo${index}`]!;
    const { type } = field.args[0]!;
    for (const value of [...texts].map((text) => JSON.parse(text)).filter((v) => accepts(v))) {
      const about = `echo${index}: ${JSON.stringify(value)} for ${JSON.stringify(source)}`;
      const selection = selectionFor(schema, field.type, [value]);
      api.answer(value);
      let input: unknown;
      expect(() => (input = toVariable(type, value)), about).not.toThrow();
      const { data, errors } = await api.query(
        `mutation ($input: ${type}) { echo: ${field.name}(input: $input) ${selection} }`,
        { input },
      );
      expect(errors, about).toBeUndefined();
      expect(api.last().body && JSON.parse(api.last().body), about).toEqual(value);
      const arrived = fromAnswer(schema, field.type, data.echo);
      expect(withoutNulls(arrived), about).toEqual(withoutNulls(value));
      tried++;
    }
  }
  expect(tried).toBeGreaterThan(SCHEMAS);
});
