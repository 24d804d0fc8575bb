import { isJsonObject, jsonIn } from "../common/json.js";
import { postJson } from "../common/post-json.js";

const TIMEOUT_MS = 10_000;

/** Asks a running subgraph for its schema. The error's message says why that failed. */
export async function fetchSdl(
  url: string,
  headers: Readonly<Record<string, string | number | boolean>>,
): Promise<string> {
  const request = { query: "query SubgraphSchema { _service { sdl } }" };
  const { status, text } = await postJson(url, request, { headers, timeoutMs: TIMEOUT_MS }).catch(
    (error) => {
      if (error.code !== "ECONNREFUSED") throw error;
      throw new Error("The connection was refused. Is the subgraph running?");
    },
  );
  const answer = jsonIn(text);
  const { data, errors }: Record<string, unknown> = isJsonObject(answer) ? answer : {};
  const service = isJsonObject(data) ? data._service : undefined;
  if (isJsonObject(service) && typeof service.sdl === "string") return service.sdl;

  const first: unknown = Array.isArray(errors) ? errors[0] : undefined;
  const said = isJsonObject(first) ? ` and the error ${JSON.stringify(first.message)}` : "";
  const advice =
    status === 401 || status === 403
      ? 'Check "introspection_headers".'
      : "A subgraph answers { _service { sdl } }.";
  throw new Error(`It answered with status ${status}${said}, but no schema. ${advice}`);
}
