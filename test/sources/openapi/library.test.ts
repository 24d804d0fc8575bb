import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { RawNumber } from "../../../common/json.js";
import { generate } from "../../../subgraph-kit/generator/index.js";
import { errorsOf, serveSources, startHttp, subgraphFolder } from "../services.js";

const LIBRARY = readFileSync(new URL("../library.yaml", import.meta.url), "utf8");
const LONG = new RawNumber("9007199254740993");

async function startLibrary(
  answer: Parameters<typeof startHttp>[0],
  config = {},
  document = LIBRARY,
) {
  const api = await startHttp(answer);
  const library = {
    url: `${api.url}/v1/`,
    document: "api.yaml",
    headers: { "x-api-key": "k" },
    ...config,
  };
  const subgraph = await serveSources({ openapi: { library } }, { "api.yaml": document });
  return {
    ...subgraph,
    api,
    urls: () => api.requests.map(({ method, url }) => `${method} ${url}`),
  };
}

describe("a subgraph in front of a REST API", () => {
  it("puts arguments in the query, the cookies and the body, and keeps every value", async () => {
    const published = "2020-01-02T03:04:05.123456+05:30";
    const book = { id: LONG, title: "T", "author-handle": "ann", published };
    const { query, api, urls } = await startLibrary(({ method }) => ({
      body: method === "GET" ? [book] : book,
    }));
    const read = `{ books(id: [1, ${LONG.text}], sort_by: by_title, shelf: "a; admin=1") { id author_handle published } }`;
    expect(await query(read)).toEqual({
      data: { books: [{ id: LONG, author_handle: "ann", published }] },
    });
    const write = "mutation ($b: Book_Input) { addBook(input: $b) { id } }";
    expect(
      await query(write, { b: { id: LONG, title: "T", author_handle: "ann", published } }),
    ).toEqual({
      data: { addBook: { id: LONG } },
    });
    expect(urls()).toEqual([
      `GET /v1/books?id=1&id=${LONG.text}&sort-by=by-title`,
      "POST /v1/books",
    ]);
    expect(api.requests[0]?.headers).toMatchObject({
      "x-api-key": "k",
      cookie: "shelf=a%3B%20admin%3D1;",
    });
    expect(api.requests[1]?.body).toContain(`"id":${LONG.text},`);
    expect(JSON.parse(api.requests[1]!.body)).toMatchObject({ "author-handle": "ann", published });
  });

  it("keeps a path parameter inside its segment", async () => {
    const { query, urls } = await startLibrary(() => ({ body: { handle: "h" } }));
    const ask = (h: string) =>
      query("query ($h: String!) { author(handle: $h) { handle } }", { h });
    await ask("../books?x=$&{env.HOME}#é");
    for (const handle of ["..", ".", ""]) {
      expect((await ask(handle)).errors[0].extensions.code).toBe("BAD_USER_INPUT");
    }
    await query(`{ book(bookId: ${LONG.text}) { __typename } }`);
    expect(urls()).toEqual([
      "GET /v1/authors/..%2Fbooks%3Fx%3D%24%26%7Benv.HOME%7D%23%C3%A9",
      `GET /v1/books/${LONG.text}`,
    ]);
  });

  it("serves links, unions, texts and empty answers, and leaves uploads out", async () => {
    const book = {
      id: 1,
      title: "T",
      "author-handle": "a/b",
      weight: new RawNumber("0.12345678901234567890"),
    };
    const author = { handle: "a/b", name: "Ann" };
    const bodies: any = {
      "/v1/books/1": book,
      "/v1/authors/a%2Fb": author,
      "/v1/items": [author, book],
      "/v1/motd": "Hello",
    };
    const { query, sdl } = await startLibrary(({ method, url }) =>
      method === "DELETE" ? { status: 204 } : { body: bodies[url] },
    );
    expect(
      await query("{ book(bookId: 1) { weight author { name } } items { __typename } motd }"),
    ).toEqual({
      data: {
        book: { weight: Number("0.12345678901234567890"), author: { name: "Ann" } },
        items: [{ __typename: "Author" }, { __typename: "Book" }],
        motd: "Hello",
      },
    });
    expect(await query("mutation { removeBook(bookId: 1) }")).toEqual({
      data: { removeBook: null },
    });
    expect(await sdl()).not.toMatch(/upload|File|X_Api_Key|library\.example|httpOperation|ObjMap/);
  });

  it("turns statuses into nulls and errors, with nothing of the API's innards", async () => {
    const answers: any = {
      1: { status: 404 },
      2: { status: 403, body: { detail: "Not yours." } },
      3: { status: 500, body: { message: "SELECT * FROM books" } },
      4: { body: "<html>Welcome to nginx</html>" },
      5: { body: { id: 5, title: "T", pages: "private" } },
      6: { body: { id: 6 } },
    };
    const { query } = await startLibrary(({ url }) => answers[url.at(-1)!] ?? { status: 404 });
    const fields = Object.keys(answers).map((id) => `b${id}: book(bookId: ${id}) { title pages }`);
    const response = await query(`{ ${fields.join(" ")} motd }`);
    expect(response.data).toMatchObject({ b1: null, b5: { title: "T", pages: null }, b6: null });
    expect(errorsOf(response).map((line) => line.replace('The service "library" ', ""))).toEqual([
      "b2: answered with status 403: Not yours.",
      "b3: answered with status 500.",
      'b4: gave a value for "book" that its document does not allow.',
      'b5.pages: gave a value for "pages" that its document does not allow.',
      'b6.title: gave a value for "title" that its document does not allow.',
      "motd: answered with status 404.",
    ]);
    expect(JSON.stringify(response)).not.toMatch(/SELECT|nginx|private|127\.0|service\.invalid/);
  });

  it("finds entities through a batch route, by 64-bit keys", async () => {
    const neighbour = new RawNumber("9007199254740992");
    const books = [
      { id: neighbour, title: "Even" },
      { id: LONG, title: "Odd" },
    ];
    const { entities, urls } = await startLibrary(() => ({ body: books }), {
      finders: { Book: "books(id: [$id])" },
    });
    const { data } = await entities("Book", "title", [{ id: LONG }, { id: 3 }, { id: neighbour }]);
    expect(data._entities).toEqual([{ title: "Odd" }, null, { title: "Even" }]);
    expect(urls()).toEqual([
      `GET /v1/books?id=${LONG.text}&id=3&id=${neighbour.text}&sort-by=by-date`,
    ]);
  });

  it("finds entities one by one, max_connections at a time, where there is no batch route", async () => {
    const busy = { now: 0, most: 0 };
    const { entities, api } = await startLibrary(
      async ({ url }) => {
        busy.most = Math.max(busy.most, ++busy.now);
        while (api.requests.length < 3) await sleep(1);
        await sleep(5);
        busy.now--;
        const id = Number(url.split("/").at(-1));
        return id === 0
          ? { status: 404 }
          : id === 1
            ? { status: 503 }
            : { body: { id, title: `#${id}` } };
      },
      { finders: { Book: "book(bookId: $id)" }, max_connections: 3 },
    );
    const ids = Array.from({ length: 20 }, (_, index) => index % 10);
    const response = await entities(
      "Book",
      "title",
      ids.map((id) => ({ id })),
    );
    expect(response.data._entities).toEqual(ids.map((id) => (id < 2 ? null : { title: `#${id}` })));
    expect(response.errors.map(({ path }: any) => path[1]).sort()).toEqual([1, 11]);
    expect([api.requests.length, busy.most]).toEqual([10, 3]);
  });

  it("reads Swagger 2 in JSON", async () => {
    const parameters = [{ name: "tags", in: "query", type: "array", items: { type: "string" } }];
    const responses = { 200: { description: "", schema: { type: "integer" } } };
    const document = {
      swagger: "2.0",
      paths: { "/count": { get: { operationId: "count", parameters, responses } } },
    };
    const { query, urls } = await startLibrary(() => ({ body: 7 }), {}, JSON.stringify(document));
    expect(await query('{ count(tags: ["a", "b"]) }')).toEqual({ data: { count: 7 } });
    expect(urls().map(decodeURIComponent)).toEqual(["GET /v1/count?tags=a,b"]);
  });

  it("leaves out an operation whose path has a placeholder that is no parameter", async () => {
    const { sdl } = await startLibrary(
      () => ({}),
      {},
      LIBRARY.replace("/motd:", "/motd/{env.HOME}:"),
    );
    expect(await sdl()).not.toContain("motd");
  });
});

it.each([
  ["a: 1", /api.yaml:1:1: This is not an OpenAPI document/],
  ["openapi: 3.0.0", /has no "paths"/],
  ["openapi: [", /api.yaml:1:\d+: /],
  [
    LIBRARY.replace("#/components/schemas/Sort", "sort.js"),
    /api.yaml:10:\d+: This "\$ref" leads out/,
  ],
  [
    LIBRARY.replace("schemas/Sort", "schemas/Srot"),
    /api.yaml:10:\d+: ".*Srot" is not in the document/,
  ],
])("says what is wrong with a document (%#)", async (document, message) => {
  const sources = { openapi: { library: { url: "", document: "api.yaml" } } };
  await expect(generate(subgraphFolder(sources, { "api.yaml": document }))).rejects.toThrow(
    message,
  );
});
