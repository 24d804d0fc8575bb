import { printSchema } from "graphql";
import { expect, it } from "vitest";
import { OpenapiDocument } from "../../subgraph-kit/sources/openapi/document/read-document.js";
import { loadSchema } from "../../subgraph-kit/sources/openapi/load-schema.js";
import { documentOf, gives, ref } from "../sources/openapi/serve-api.js";

it("follows references through a thousand schemas", () => {
  const chain = Array.from({ length: 1000 }, (_, n) => {
    const next = { anyOf: [ref(`Link${(n + 1) % 1000}`), { type: "null" }] };
    return [`Link${n}`, { type: "object", properties: { next } }];
  });
  const document = documentOf({ first: gives(ref("Link0")) }, Object.fromEntries(chain));
  const { schema } = loadSchema(new OpenapiDocument(JSON.stringify(document), "api.json"));
  expect(printSchema(schema)).toContain("type Link999 {\n  next: Link0\n}");
});
