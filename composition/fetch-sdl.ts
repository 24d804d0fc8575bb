import { endpointOf } from "../common/endpoint.js";
import { isJsonObject, jsonIn } from "../common/json.js";

const TIMEOUT_MS = 10_000;
const MAX_RESPONSE_BYTES = 64 * 1024 * 1024;

/** Asks a running subgraph for its schema. The error's message says why that failed. */
export async function fetchSdl(
  url: string,
  headers: Readonly<Record<string, string | number | boolean>>,
): Promise<string> {
  const { status, text } = await post(url, "query SubgraphSchema { _service { sdl } }", headers);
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

/** Follows no redirect, so the headers, which may be secrets, go only where the user said. */
async function post(
  url: string,
  query: string,
  headers: Readonly<Record<string, string | number | boolean>>,
): Promise<{ status: number; text: string }> {
  const { Agent } = await import("undici");
  // undici would drop a user name and a password that are in the URL.
  const { origin, path, headers: credentials } = endpointOf(url);
  const dispatcher = new Agent({ maxResponseSize: MAX_RESPONSE_BYTES });
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const { statusCode, body } = await dispatcher.request({
      origin,
      path,
      method: "POST",
      headers: {
        accept: "application/json",
        "content-type": "application/json",
        ...credentials,
        ...Object.fromEntries(
          Object.entries(headers).map(([name, value]) => [name.toLowerCase(), String(value)]),
        ),
      },
      body: JSON.stringify({ query }),
      signal,
    });
    return { status: statusCode, text: await body.text() };
  } catch (error) {
    if (signal.aborted) throw new Error(`It did not answer within ${TIMEOUT_MS / 1000} seconds.`);
    if ((error as NodeJS.ErrnoException).code !== "ECONNREFUSED") throw error;
    throw new Error("The connection was refused. Is the subgraph running?");
  } finally {
    await dispatcher.destroy();
  }
}
