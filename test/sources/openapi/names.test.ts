import { readFileSync } from "node:fs";
import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import { expect, it } from "vitest";
import { OpenapiDocument } from "../../../subgraph-kit/sources/openapi/document/read-document.js";
import { loadSchema } from "../../../subgraph-kit/sources/openapi/load-schema.js";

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
