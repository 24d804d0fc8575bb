import { readFileSync } from "node:fs";
import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import { describe, expect, it } from "vitest";
import { OpenapiDocument } from "../../../subgraph-kit/sources/openapi/document/read-document.js";
import { loadSchema } from "../../../subgraph-kit/sources/openapi/load-schema.js";
import { documentOf, gives, ref, serveApi } from "./serve-api.js";

const read = (file: string) => readFileSync(new URL(file, import.meta.url), "utf8");

// names.graphql is frozen: clients and stored configs depend on its names.
it("keeps every name, type and default that version 0.1 gave", () => {
  const released = buildSchema(read("names.graphql"));
  const { schema } = loadSchema(new OpenapiDocument(read("names.yaml"), "names.yaml"));
  const defaults = findDangerousChanges(released, schema).filter(({ type }) =>
    /DEFAULT/.test(type),
  );
  expect([...findBreakingChanges(released, schema), ...defaults]).toEqual([]);
});

describe("names with their brackets spelled out", () => {
  const spelled = (outer: string, inner: string) =>
    `${outer}_LEFT_SQUARE_BRACE_${inner}_RIGHT_SQUARE_BRACE_`;
  const [FILTER, META, PAGE] = [
    spelled("filter", "id"),
    spelled("meta", "a"),
    spelled("Page", "B"),
  ];
  const TEXT = { type: "string" };
  const document = documentOf(
    {
      book: {
        parameters: [{ name: "filter[id]", in: "query", schema: TEXT }],
        ...gives(ref("Book")),
      },
      page: gives({ title: "Page[B]", properties: { next: TEXT } }),
    },
    { Book: { properties: { id: TEXT, "meta[a]": TEXT, meta_a: TEXT } } },
  );

  it.each([
    [{ finders: { Book: `book(${FILTER}: $id)` } }, "", META],
    [{ hide: [`Book.${META}`] }, "", "meta_a"],
    [{ rename: { [`Book.${META}`]: "note" } }, "", "note"],
    [{}, `extend type Book { ${META}: String @tag(name: "x") }`, META],
  ])("stay for files that use one: %j %s", async (config, sdl, field) => {
    const api = await serveApi(document, config, { "schema.graphql": sdl });
    api.answer({ "meta[a]": "in brackets", meta_a: "plain" });
    expect(await api.query(`{ book(${FILTER}: "1") { value: ${field} } }`)).toEqual({
      data: { book: { value: field === "meta_a" ? "plain" : "in brackets" } },
    });
    expect(api.last().url).toBe("/book?filter%5Bid%5D=1");
  });

  it("do not come back because a type with brackets is renamed", async () => {
    const api = await serveApi(document, { rename: { [PAGE]: "Page" } });
    expect(await api.sdl()).not.toContain("SQUARE");
  });
});
