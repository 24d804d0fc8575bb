export const FIRST_TEST = "resolvers.test.ts";

interface EntityExample {
  readonly type: string;
  readonly field: string;
  /** Of the entity whose `id` is "1", as code. */
  readonly value: string;
}

/** A test that asks a subgraph for an entity, as a gateway would. */
export function firstTest({ type, field, value }: EntityExample): string {
  return `import assert from "node:assert/strict";
import { test } from "node:test";
import { graphql } from "graphql";
import { buildSubgraph } from "sennit/subgraph";
import { settings, typeDefs } from "./generated/schema.js";
import * as code from "./resolvers.js";

const schema = buildSubgraph({ typeDefs, settings, ...code });

async function ask(source: string): Promise<unknown> {
  return JSON.parse(JSON.stringify(await graphql({ schema, source, contextValue: {} })));
}

test("answers the gateway about a ${type}", async () => {
  const answer = await ask(\`{
    _entities(representations: [{ __typename: "${type}", id: "1" }]) {
      ... on ${type} { ${field} }
    }
  }\`);
  assert.deepEqual(answer, { data: { _entities: [${value}] } });
});
`;
}
