import { expect, it } from "vitest";
import { Random } from "../../generated/random.js";
import { documentOf, json, serveApi } from "./serve-api.js";

const TEXT = { type: "string" };
const SCHEMAS = {
  text: TEXT,
  list: { type: "array", items: TEXT },
  object: { type: "object", properties: { a: TEXT, "b-c": TEXT } },
};

/** How a parameter `p` is written with the text X, the list [X, Y] and the object { a: X, "b-c": Y }. */
const STYLES: [string, object, ...(string | undefined)[]][] = [
  ["path", {}, "X", "X,Y", "a,X,b-c,Y"],
  ["path", { explode: true }, "X", "X,Y", "a=X,b-c=Y"],
  ["path", { style: "label" }, ".X", ".X,Y", ".a,X,b-c,Y"],
  ["path", { style: "label", explode: true }, ".X", ".X.Y", ".a=X.b-c=Y"],
  ["path", { style: "matrix" }, ";p=X", ";p=X,Y", ";p=a,X,b-c,Y"],
  ["path", { style: "matrix", explode: true }, ";p=X", ";p=X;p=Y", ";a=X;b-c=Y"],
  ["query", {}, "p=X", "p=X&p=Y", "a=X&b-c=Y"],
  ["query", { explode: false }, "p=X", "p=X,Y", "p=a,X,b-c,Y"],
  ["query", { style: "spaceDelimited" }, undefined, "p=X%20Y", "p=a%20X%20b-c%20Y"],
  ["query", { style: "pipeDelimited" }, undefined, "p=X%7CY", "p=a%7CX%7Cb-c%7CY"],
  ["query", { style: "deepObject" }, undefined, "p%5B0%5D=X&p%5B1%5D=Y", "p%5Ba%5D=X&p%5Bb-c%5D=Y"],
  ["header", {}, "X", "X,Y", "a,X,b-c,Y"],
  ["header", { explode: true }, "X", "X,Y", "a=X,b-c=Y"],
  ["cookie", {}, "p=X;", "p=X; p=Y;", "a=X; b-c=Y;"],
  ["cookie", { explode: false }, "p=X;", "p=X,Y;", "p=a,X,b-c,Y;"],
];

it("writes drawn values in every style, or as JSON", async () => {
  const styled = STYLES.flatMap(([location, style, ...written]) =>
    Object.entries(SCHEMAS).flatMap(([kind, schema], index) =>
      written[index] ? { location, kind, written: written[index], more: { ...style, schema } } : [],
    ),
  );
  const asJson = ["path", "query", "header", "cookie"].map((location) => ({
    location,
    kind: "object",
    written: undefined,
    more: json(SCHEMAS.object),
  }));
  const cases = [...styled, ...asJson];
  const operations = cases.map(({ location, more }, index) => {
    const path = location === "path" ? `/get${index}/{p}` : `/get${index}`;
    return [`get${index}`, { path, parameters: [{ name: "p", in: location, ...more }] }];
  });
  const api = await serveApi(documentOf(Object.fromEntries(operations)));

  const random = new Random("parameters");
  for (const [index, { location, kind, written }] of cases.entries()) {
    const isPlain = location === "header" && written;
    const characters = [...'a1&=;,/?#%+{}[]"', ...(isPlain ? [] : [..." é日\n"])];
    const [x, y] = random.several(2, 2, () => random.sample(characters, 5).join("")) as string[];
    const [X, Y] = [x, y].map((each) => JSON.stringify(each));
    const literal = { text: X, list: `[${X}, ${Y}]`, object: `{ a: ${X}, b_c: ${Y} }` }[kind];
    expect((await api.query(`{ get${index}(p: ${literal}) }`)).errors).toBeUndefined();

    const { url, headers } = api.last();
    const inUrl = url.replace(/^\/get\d+./, "");
    const sent = { header: headers.p, cookie: headers.cookie }[location] ?? inUrl;
    if (written) {
      const encode = isPlain ? String : encodeURIComponent;
      expect(sent).toBe(written.replace(/[XY]/g, (name) => encode(name === "X" ? x! : y!)));
    } else {
      const text = location === "header" ? sent : decodeURIComponent(sent.replace(/^p=|;$/g, ""));
      expect(JSON.parse(text)).toEqual({ a: x, "b-c": y });
    }
  }
});

it("gives brackets a readable name, and a list in a deepObject its indexes", async () => {
  const filter = { type: "object", properties: { tags: SCHEMAS.list } };
  const lines = { type: "array", items: SCHEMAS.object };
  const form = {
    schema: {
      type: "object",
      properties: { expand: SCHEMAS.list, tags: SCHEMAS.list, lines, filter },
    },
    encoding: { expand: { style: "deepObject" }, filter: { contentType: "application/json" } },
  };
  const api = await serveApi(
    documentOf({
      find: {
        parameters: [
          { name: "filter[name]", in: "query", schema: TEXT },
          { name: "ids[]", in: "query", schema: SCHEMAS.list },
          { name: "where", in: "query", style: "deepObject", schema: filter },
        ],
      },
      pay: {
        method: "post",
        requestBody: { content: { "application/x-www-form-urlencoded": form } },
      },
    }),
  );
  await api.query('{ find(filter_name: "n", ids: ["1", "2"], where: { tags: ["a", "b"] }) }');
  expect(decodeURIComponent(api.last().url)).toBe(
    "/find?filter[name]=n&ids[]=1&ids[]=2&where[tags][0]=a&where[tags][1]=b",
  );
  await api.query(`mutation { pay(input: {
    expand: ["x"], tags: ["a", "b"], lines: [{ a: "1" }, { a: "2" }], filter: { tags: ["t"] }
  }) }`);
  expect(decodeURIComponent(api.last().body)).toBe(
    'expand[0]=x&tags=a&tags=b&lines[0][a]=1&lines[1][a]=2&filter={"tags":["t"]}',
  );
});
