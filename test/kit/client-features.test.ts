import { expect, it } from "vitest";
import { codeOf } from "../server/serve.js";
import { serve } from "./kit.js";

it("batches, compresses and prevents CSRF as the gateway does", async () => {
  const long = "x".repeat(2000);
  const { url, post } = await serve("type Query { long: String }", {
    resolvers: { Query: { long: () => long } },
    batching: true,
    compression: true,
    csrf_prevention: true,
  });
  const response = await post([{ query: "{ long }" }, { query: "{" }], {
    "accept-encoding": "gzip",
  });
  expect(response.headers.get("content-encoding")).toBe("gzip");
  expect(await response.json()).toMatchObject([
    { data: { long } },
    { errors: [{ extensions: { code: "GRAPHQL_PARSE_FAILED" } }] },
  ]);
  expect(await codeOf(await fetch(`${url}?query={long}`))).toEqual([400, "CSRF_ERROR"]);
});
