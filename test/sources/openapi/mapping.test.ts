import { printSchema, validateSchema } from "graphql";
import { describe, expect, it } from "vitest";
import { guessFinders } from "../../../cli/init/from/guess-finders.js";
import { RawNumber } from "../../../common/json.js";
import { OpenapiDocument } from "../../../subgraph-kit/sources/openapi/document/read-document.js";
import { loadSchema } from "../../../subgraph-kit/sources/openapi/load-schema.js";
import { errorsOf } from "../services.js";
import { documentOf, gives, json, ref, serveApi } from "./serve-api.js";

const TEXT = { type: "string" };
const object = (properties: object, more = {}) => ({ type: "object", properties, ...more });
const list = (items: object) => ({ type: "array", items });

function schemaOf(document: object) {
  const { schema } = loadSchema(new OpenapiDocument(JSON.stringify(document), "api.json"));
  expect(validateSchema(schema)).toEqual([]);
  return schema;
}

describe("a document's schema", () => {
  const owner = object({ login: TEXT });
  it.each([
    [TEXT, "String!"],
    [{ type: ["string", "null"] }, "String"],
    [{ allOf: [ref("Owner")], nullable: true }, "Owner"],
    [{}, "JSON"],
    [{ anyOf: [TEXT, ref("Owner")] }, "JSON!"],
    [{ anyOf: [list(TEXT), list(ref("Owner"))] }, "[JSON]!"],
    [{ oneOf: [TEXT, list(TEXT)] }, "JSON!"],
    [{ type: "integer", format: "uint64" }, "BigInt!"],
    [{ type: "integer", example: 2 ** 40 }, "BigInt!"],
    [{ type: "string", format: "decimal" }, "String!"],
    [{ type: "string", example: "2020-01-02" }, "String!"],
    [{ type: "object", example: { a: 1 } }, "JSON!"],
    [{ ...TEXT, "x-policy": { $ref: "../policies.yaml" }, example: { $ref: "#/no" } }, "String!"],
  ])("has a required %j as %s", (value, type) => {
    const Box = object({ value }, { required: ["value"] });
    const schema = schemaOf(documentOf({ box: gives(ref("Box")) }, { Box, Owner: owner }));
    expect(printSchema(schema)).toContain(`type Box {\n  value: ${type}\n}`);
  });

  it("deprecates one operation alone, and requires a required body", () => {
    const post = (required: boolean) => ({
      method: "post",
      requestBody: { required, ...json(ref("Owner")) },
    });
    const operations = {
      old: { ...gives(ref("Owner")), deprecated: true },
      current: gives(ref("Owner")),
      must: post(true),
      may: post(false),
    };
    const sdl = printSchema(schemaOf(documentOf(operations, { Owner: owner })));
    expect(sdl).toContain('old: Owner @deprecated(reason: "deprecated")\n  current: Owner\n');
    expect(sdl).toContain("must(input: Owner_Input!): Void\n  may(input: Owner_Input): Void");
  });
});

it("tells a union's members apart by a constant or a discriminator, and refuses a stranger", async () => {
  const tagged = (tag: string) => object({ kind: { type: "string", enum: [tag] }, title: TEXT });
  const oneOf = [ref("Song"), ref("Talk")];
  const discriminator = { propertyName: "kind" };
  const api = await serveApi(
    documentOf(
      { plain: gives(list({ oneOf })), told: gives(list({ oneOf, discriminator })) },
      { Song: tagged("song"), Talk: tagged("talk") },
    ),
  );
  api.answer([{ kind: "talk" }, { kind: "song", title: 5 }, { kind: "film" }]);
  const response = await api.query("{ plain { __typename } told { __typename } }");
  const items = [{ __typename: "Talk" }, { __typename: "Song" }, null];
  expect(response.data).toEqual({ plain: items, told: items });
  expect(errorsOf(response)).toEqual([
    'plain.2: The service "api" gave a value for "plain" that its document does not allow.',
    'told.2: The service "api" gave a value for "told" that its document does not allow.',
  ]);
});

it("has an interface for a parent whose subtypes are in use, and else one type for them all", async () => {
  const serve = (mapping: object) => {
    const Pet = object({ kind: TEXT }, { discriminator: { propertyName: "kind", mapping } });
    const own = object({ kind: { const: "Cat" }, lives: { type: "integer" } });
    return serveApi(
      documentOf({ pet: gives(ref("Pet")) }, { Pet, Cat: { allOf: [ref("Pet"), own] } }),
    );
  };
  const cat = { kind: "Cat", lives: 9 };
  const mapped = await serve({ Cat: "Cat" });
  mapped.answer(cat);
  expect((await mapped.query("{ pet { kind ... on Cat { lives } } }")).data).toEqual({ pet: cat });
  mapped.answer({ kind: "Newt" });
  expect((await mapped.query("{ pet { __typename } }")).data.pet.__typename).toBe("Pet_other");

  const unmapped = await serve({});
  unmapped.answer(cat);
  expect((await unmapped.query("{ pet { kind lives } }")).data).toEqual({ pet: cat });
});

it("takes one of two required properties, keeps long numbers, and does not leak what is hidden", async () => {
  const Payment = object(
    {
      card: TEXT,
      iban: TEXT,
      pin: TEXT,
      cents: { type: "integer", format: "uint64" },
      account: { type: "string", format: "int64" },
    },
    { anyOf: [{ required: ["card"] }, { required: ["iban"] }], additionalProperties: true },
  );
  const api = await serveApi(
    documentOf(
      {
        pay: { method: "post", requestBody: json(ref("Payment")), ...gives(ref("Payment")) },
        pick: { method: "post", requestBody: json({ oneOf: [TEXT, ref("Payment")] }) },
      },
      { Payment },
    ),
    { hide: ["*.pin"] },
  );
  const cents = new RawNumber("18446744073709551615");
  api.answer({ iban: "DE", cents, pin: "1234", note: "n" });
  const pay = (input: string) =>
    api.query(`mutation { pay(input: ${input}) { card iban cents additionalProperties } }`);
  expect(await pay(`{ iban: "DE", cents: ${cents}, account: "12" }`)).toEqual({
    data: { pay: { card: null, iban: "DE", cents, additionalProperties: { note: "n" } } },
  });
  expect(api.last().body).toBe(`{"iban":"DE","cents":${cents},"account":"12"}`);
  expect(errorsOf(await pay('{ additionalProperties: { pin: "0" } }'))).toEqual([
    'pay: "pin" cannot be given in "additionalProperties".',
  ]);
  expect(errorsOf(await api.query("mutation { pick(input: {}) }"))).toEqual([
    'pick: "pick_request_Input" takes exactly one of its fields: String, Payment_Input.',
  ]);
  expect(api.requests).toHaveLength(1);
});

it("has room for any integer with wide_integers", async () => {
  const Disk = object({ bytes: { type: "integer" }, count: { type: "integer", format: "int32" } });
  const document = documentOf({ disk: gives(ref("Disk")) }, { Disk });
  const api = await serveApi(document, { wide_integers: true });
  api.answer({ bytes: 2 ** 40 });
  expect(await api.query("{ disk { bytes } }")).toEqual({ data: { disk: { bytes: 2 ** 40 } } });
  expect(await api.sdl()).toMatch(/bytes: BigInt\s+count: Int\s/);
});

it("finds entities through a text that lists their keys, and guesses that finder", async () => {
  const parameters = [{ name: "ids", in: "query", required: true, schema: TEXT }];
  const document = documentOf(
    { tracks: { parameters, ...gives(object({ tracks: list(ref("Track")) })) } },
    { Track: object({ id: TEXT, name: TEXT }) },
  );
  const finders = guessFinders(Object.values(schemaOf(document).getQueryType()!.getFields()));
  expect(finders).toEqual({ Track: "tracks(ids: [$id]) { tracks }" });

  const api = await serveApi(document, { finders });
  api.answer({ tracks: [{ id: "2", name: "Two" }, null, { id: "1", name: "One" }] });
  const keys = ["1", "3,4", "2"].map((id) => ({ id }));
  const { data } = await api.entities("Track", "name", keys);
  expect(data._entities).toEqual([{ name: "One" }, null, { name: "Two" }]);
  expect(api.requests.map(({ url }) => decodeURIComponent(url))).toEqual(["/tracks?ids=1,2"]);
});
