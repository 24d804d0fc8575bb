import { getIntrospectionQuery } from "graphql";
import { expect, it } from "vitest";
import { serve } from "./kit.js";

it("introspects an object or a list as the default of a JSON argument", async () => {
  const { ask } = await serve(`
    scalar JSON
    input Filter { rest: JSON = [1] }
    type Query { find(near: JSON = { at: 1 }, filter: Filter = { rest: { a: 2 } }): Int }`);
  const { data, errors } = await ask(getIntrospectionQuery());
  expect(errors).toBeUndefined();
  const defaults = JSON.stringify(data).match(/(?<="defaultValue":")[^"]*/g);
  expect(defaults).toEqual(expect.arrayContaining(["[1]", "{at: 1}", "{rest: {a: 2}}"]));
});
