import type { IncomingHttpHeaders } from "node:http";

/** What Node's server would make of a POST with these headers. A list is one line for each value. */
export function incomingHeaders(
  sent: Readonly<Record<string, string | readonly string[] | undefined>>,
): IncomingHttpHeaders {
  const headers: IncomingHttpHeaders = {
    "content-type": "application/json",
    accept: "application/graphql-response+json, application/json",
  };
  for (const written in sent) {
    const value = sent[written];
    const name = written.toLowerCase();
    if (typeof value === "string") headers[name] = value;
    else if (value?.length) headers[name] = value.join(name === "cookie" ? "; " : ", ");
  }
  return headers;
}
