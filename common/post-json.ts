import { endpointOf } from "./endpoint.js";
import { stringifyJson } from "./json.js";

const MAX_RESPONSE_BYTES = 64 * 1024 * 1024;

export interface PostOptions {
  readonly headers: Readonly<Record<string, string | number | boolean>>;
  readonly timeoutMs: number;
}

/** One request of a command. It follows no redirect, so the headers, which may be secrets, go only to `url`. */
export async function postJson(
  url: string,
  value: object,
  { headers, timeoutMs }: PostOptions,
): Promise<{ status: number; text: string }> {
  const { Agent } = await import("undici");
  // undici would drop a user name and a password that are in the URL.
  const { origin, path, headers: credentials } = endpointOf(url);
  const dispatcher = new Agent({ maxResponseSize: MAX_RESPONSE_BYTES });
  const signal = AbortSignal.timeout(timeoutMs);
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
      body: stringifyJson(value),
      signal,
    });
    return { status: statusCode, text: await body.text() };
  } catch (error) {
    if (signal.aborted) throw new Error(`It did not answer within ${timeoutMs / 1000} seconds.`);
    throw error;
  } finally {
    await dispatcher.destroy();
  }
}
