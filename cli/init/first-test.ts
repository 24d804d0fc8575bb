import type { Files } from "./scaffold.js";

export const FIRST_TEST = "resolvers.test.ts";

const OWN_FOLDER = 'new URL(".", import.meta.url)';

interface EntityExample {
  readonly type: string;
  readonly field: string;
  /** Of the entity whose `id` is "1", as code. */
  readonly value: string;
}

/** A test that asks a subgraph for an entity, as a gateway would. */
export function firstTest({ type, field, value }: EntityExample): string {
  return `import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { type TestSubgraph, testSubgraph } from "sennit/testing";

let subgraph: TestSubgraph;
before(async () => {
  subgraph = await testSubgraph(${OWN_FOLDER});
});
after(() => subgraph?.close());

test("answers the gateway about a ${type}", async () => {
  const answer = await subgraph.entities([{ __typename: "${type}", id: "1" }], "${field}");
  assert.deepEqual(answer, { data: [${value}] });
});
`;
}

/** The same files, with first tests that compile where there is no `import.meta`. */
export function forCommonJs(files: Files): Files {
  const entries = Object.entries(files).map(([path, content]) => [
    path,
    path.endsWith(FIRST_TEST) ? String(content).replace(OWN_FOLDER, "__dirname") : content,
  ]);
  return Object.fromEntries(entries);
}
