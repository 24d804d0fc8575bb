import { validateHeaderValue } from "node:http";
import { unescape as decode } from "node:querystring";
import { endpointOf } from "../../../common/endpoint.js";
import { InputError } from "../../../common/problem.js";
import type { ServiceEntry } from "./service.js";
import type { ServiceConfig } from "./service-config.js";

/** Shorter values, such as a version number, are no secrets and would match ordinary words. */
const SHORTEST_SECRET = 8;
const REDACTED = "[redacted]";

/** Where a service is, and how it lets us in. None of it may reach a client or a log. */
export class Address {
  readonly headers: Readonly<Record<string, string>>;
  private readonly secrets: readonly string[];

  constructor(
    readonly url: URL,
    headers: Readonly<Record<string, string>> = {},
  ) {
    const password = decode(url.password);
    const credentials = endpointOf(url.href).headers;
    this.headers = {
      ...credentials,
      ...Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== "")),
    };
    const values = [...Object.values(this.headers), ...url.searchParams.values()];
    const words = values.flatMap((value) => [value, ...value.split(" ")]);
    this.secrets = [
      url.origin + url.pathname.replace(/\/$/, "") + url.search,
      url.origin,
      ...(url.port ? [url.host] : []),
      // A host called "users" is also an ordinary word.
      ...(/[.:]/.test(url.hostname) ? [url.hostname] : []),
      ...[password, url.password].filter(Boolean),
      ...words.filter((word) => word.length >= SHORTEST_SECRET),
    ];
  }

  /** Throws an `InputError` that quotes neither the value nor its line. */
  static of({ name, config, placeOf }: ServiceEntry<ServiceConfig>): Address {
    const fault = (message: string, ...path: string[]): InputError =>
      new InputError({ message, place: { ...placeOf(...path), text: undefined } });
    if (config.url === "") {
      throw fault(`The "url" of the service "${name}" is empty. Is its variable set?`, "url");
    }
    const url = httpUrl(config.url);
    if (!url) throw fault(`The "url" of the service "${name}" is not an HTTP URL.`, "url");
    for (const [header, value] of Object.entries(config.headers)) {
      try {
        validateHeaderValue(header, value);
      } catch {
        throw fault(
          `The header "${header}" has a character that is not allowed.`,
          "headers",
          header,
        );
      }
    }
    return new Address(url, config.headers);
  }

  /** For what a service says about a failure, which may quote the request that it got. */
  redact(text: string): string {
    return this.secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
  }
}

export function httpUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}
