import { buildClientSchema, getIntrospectionQuery } from "graphql";
import { serveSources, startHttp } from "../services.js";

export const json = (schema: unknown) => ({ content: { "application/json": { schema } } });
export const gives = (schema: unknown) => ({ responses: { 200: json(schema) } });
export const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

/** Each operation is at the path of its name, unless it has a `path`. */
export function documentOf(operations: Record<string, any>, schemas = {}, openapi = "3.1.0") {
  const paths = Object.entries(operations).map(([operationId, operation]) => {
    const { method = "get", path = `/${operationId}`, ...rest } = operation;
    return [path, { [method]: { operationId, responses: { 204: {} }, ...rest } }];
  });
  return { openapi, paths: Object.fromEntries(paths), components: { schemas } };
}

/** A subgraph in front of an API that answers with whatever `answer` was last given. */
export async function serveApi(document: object, config = {}, files = {}) {
  let next: unknown = null;
  const api = await startHttp(() => ({
    body: typeof next === "string" ? JSON.stringify(next) : next,
  }));
  const subgraph = await serveSources(
    { openapi: { api: { url: api.url, document: "api.json", ...config } } },
    { "api.json": JSON.stringify(document), ...files },
  );
  return {
    ...subgraph,
    last: () => api.requests.at(-1)!,
    requests: api.requests,
    schema: async () => buildClientSchema((await subgraph.query(getIntrospectionQuery())).data),
    answer(value: unknown) {
      next = value;
    },
  };
}
