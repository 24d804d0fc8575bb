import { describe, expect, it } from "vitest";
import { errorsOf, serveSources, startHttp } from "../services.js";

const STRING = { type: "string" };
const STRINGS = { type: "array", items: STRING };
const RANGE = { type: "object", properties: { "from-day": STRING, to: STRING } };
const PET = { $ref: "#/components/schemas/Pet" };
const PETS = { type: "array", items: PET };
const pet = {
  type: "object",
  required: ["id", "pin"],
  properties: {
    id: { type: "integer", readOnly: true },
    pin: { type: "string", writeOnly: true },
    mood: { type: "string", default: "calm" },
    born: { type: "integer" },
    mother: { type: "integer", nullable: true },
  },
};

const body = (schema?: object, media = "application/json") => ({
  description: "",
  content: { [media]: { schema } },
});
const gives = (schema: object, media?: string) => ({ responses: { 200: body(schema, media) } });
const inQuery = (name: string, schema: object, more = {}) => ({
  name,
  in: "query",
  schema,
  ...more,
});

/** Each operation is at the path of its name, and is answered with its text in `answers`. */
async function serveApi(head: object, operations: Record<string, any>, answers: any = {}) {
  const paths = Object.entries(operations).map(([operationId, operation]) => {
    const { method = "get", path = `/${operationId}`, ...rest } = operation;
    return [path, { [method]: { operationId, responses: { 204: { description: "" } }, ...rest } }];
  });
  const api = await startHttp(({ url }) =>
    url in answers ? { body: answers[url] } : { status: 204 },
  );
  const subgraph = await serveSources(
    { openapi: { api: { url: api.url, document: "api.json" } } },
    { "api.json": JSON.stringify({ ...head, paths: Object.fromEntries(paths) }) },
  );
  const sent = () => api.requests.map(({ headers, body }) => `${headers["content-type"]} ${body}`);
  return { ...subgraph, requests: api.requests, sent };
}

const V3 = { openapi: "3.0.3", components: { schemas: { Pet: pet } } };

describe("what a REST API is sent", () => {
  it("has each query parameter in its style, and nothing that was not given", async () => {
    const parameters = [
      inQuery("many", STRINGS),
      inQuery("commas", STRINGS, { explode: false }),
      inQuery("pipes", STRINGS, { style: "pipeDelimited" }),
      inQuery("spaces", STRINGS, { style: "spaceDelimited" }),
      inQuery("deep", RANGE, { style: "deepObject", explode: true }),
      inQuery("flat", RANGE),
      inQuery("pairs", RANGE, { explode: false }),
      { name: "json", in: "query", content: body(RANGE).content },
      inQuery("input", STRING),
      { name: "session", in: "cookie", schema: STRING },
    ];
    const { query, requests } = await serveApi(V3, { find: { path: "/find?v=2", parameters } });
    const cases = {
      'many: ["a", "b"]': "&many=a&many=b",
      "many: []": "",
      'commas: ["a,b", "c"]': "&commas=a%2Cb,c",
      'pipes: ["a", "b"]': "&pipes=a%7Cb",
      'spaces: ["a", "b"]': "&spaces=a%20b",
      'deep: { from_day: "1", to: null }': "&deep%5Bfrom-day%5D=1",
      'flat: { from_day: "1", to: "2" }': "&from-day=1&to=2",
      'pairs: { from_day: "1", to: "2" }': "&pairs=from-day,1,to,2",
      'json: { from_day: "1" }': "&json=%7B%22from-day%22%3A%221%22%7D",
      'input: "a&b"': "&input=a%26b",
    };
    for (const args of Object.keys(cases)) await query(`{ find(${args}) }`);
    expect(requests.map(({ url, body, headers }) => [url, body, headers.cookie])).toEqual(
      Object.values(cases).map((pairs) => [`/find?v=2${pairs}`, "", undefined]),
    );
  });

  it("has a body with only what the client gave, in a form that the API takes", async () => {
    const { query, sent, sdl } = await serveApi(V3, {
      change: { method: "patch", requestBody: body(PET), ...gives(PET) },
      any: { method: "put", requestBody: body(PET, "*/*") },
      free: { method: "put", requestBody: body() },
      xmlIn: { method: "put", requestBody: body(PET, "application/xml") },
      xmlOut: gives(PET, "application/xml"),
      pet: gives(PET),
    });
    const fields = 'change(input: { pin: "1" }) { id } any(input: { pin: "2" }) free(input: [3])';
    expect(await query(`mutation { ${fields} }`)).toEqual({
      data: { change: null, any: null, free: null },
    });
    expect(sent()).toEqual([
      'application/json {"pin":"1"}',
      'application/json {"pin":"2"}',
      "application/json [3]",
    ]);
    const schema = await sdl();
    expect(schema).toMatch(/type Pet \{\s+id: Int!\s+pin: String\s/);
    expect(schema).toMatch(/input Pet_Input \{\s+id: Int\s+pin: String!\s+mood: String\n/);
    expect(schema).not.toContain("xml");
  });

  it("has Swagger 2's forms, bodies and lists", async () => {
    const field = { name: "full-name", in: "formData", type: "string", required: true };
    const list = (collectionFormat: string) => ({
      name: collectionFormat,
      in: "query",
      ...STRINGS,
      collectionFormat,
    });
    const { query, sent, requests, sdl } = await serveApi(
      { swagger: "2.0", consumes: ["application/json"] },
      {
        form: { method: "post", parameters: [field] },
        json: { method: "post", parameters: [{ name: "range", in: "body", schema: RANGE }] },
        upload: { method: "post", parameters: [{ ...field, type: "file" }] },
        joined: { method: "post", parameters: [{ ...field, ...STRINGS }] },
        find: { parameters: [list("pipes"), list("multi")] },
      },
    );
    await query('mutation { form(input: { full_name: "A B" }) json(input: { to: "2" }) }');
    expect(sent()).toEqual([
      "application/x-www-form-urlencoded full-name=A%20B",
      'application/json {"to":"2"}',
    ]);
    await query('{ find(pipes: ["a", "b"], multi: ["a", "b"]) }');
    expect(requests[2]?.url).toBe("/find?pipes=a%7Cb&multi=a&multi=b");
    await query('mutation { joined(input: { full_name: ["A", "B"] }) }');
    expect(requests[3]?.body).toBe("full-name=A,B");
    expect(await sdl()).not.toContain("upload");
  });
});

it("returns what a REST API answers whole, or else an error", async () => {
  const mum = { operationId: "pet", parameters: { id: "$response.body#/mother" } };
  const id = { name: "id", in: "path", required: true, schema: { type: "integer" } };
  const { query } = await serveApi(
    V3,
    {
      version: gives(STRING, "text/plain"),
      untyped: gives({}),
      nothing: gives(PET),
      none: { responses: { 200: body(PETS), 204: { description: "" } } },
      gaps: gives(PETS),
      notOne: gives(PET),
      notMany: gives(PETS),
      pet: {
        path: "/pet/{id}",
        parameters: [id],
        responses: { 200: { ...body(PET), links: { mum } } },
      },
    },
    {
      "/version": "1.10",
      "/untyped": '[{"a":1},null,2]',
      "/nothing": "null",
      "/gaps": '[null,{"id":1},null,{"id":2}]',
      "/notOne": '[{"id":1},{"id":2}]',
      "/notMany": '{"items":[]}',
      "/pet/1": '{"id":1,"mother":2}',
      "/pet/2": '{"id":2,"mother":null,"born":1700000000000}',
    },
  );
  const response = await query(`{
    version untyped nothing { id } none { id } gaps { id } notOne { mood } notMany { mood }
    pet(id: 1) { mum { id born mum { id } } }
  }`);
  expect(response.data).toEqual({
    version: "1.10",
    untyped: [{ a: 1 }, null, 2],
    nothing: null,
    none: null,
    gaps: [null, { id: 1 }, null, { id: 2 }],
    notOne: null,
    notMany: null,
    pet: { mum: { id: 2, born: null, mum: null } },
  });
  expect(errorsOf(response).map((line) => line.replace(/The service.* that /, ""))).toEqual([
    "notMany: its document does not allow.",
    "notOne: its document does not allow.",
    'pet.mum.born: needs more than 32 bits. Give it "format: int64" in the document, or set "wide_integers: true".',
  ]);
});

it("chooses a union's member by the status", async () => {
  const job = { title: "Job", type: "object", properties: { id: { type: "integer" } } };
  const responses = { 200: body(PET), 202: body(job) };
  const api = await startHttp(() => ({ status: 202, body: { id: 1 } }));
  const paths = { "/": { get: { operationId: "adopt", responses } } };
  const { query } = await serveSources(
    { openapi: { api: { url: api.url, document: "api.json" } } },
    { "api.json": JSON.stringify({ ...V3, paths }) },
  );
  expect(await query("{ adopt { __typename } }")).toEqual({
    data: { adopt: { __typename: "Job" } },
  });
});

it("asks for the media type of a success, and not of an error", async () => {
  const responses = { 200: body(PET), 500: body(STRING, "text/plain") };
  const { query, requests } = await serveApi(V3, { pet: { responses } }, { "/pet": '{"id":1}' });
  expect(await query("{ pet { id } }")).toEqual({ data: { pet: { id: 1 } } });
  expect(requests[0]?.headers.accept).toBe("application/json");
});
