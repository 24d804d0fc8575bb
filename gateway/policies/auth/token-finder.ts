import { isJsonObject } from "../../../common/json.js";
import type { Peer } from "../../../server/service.js";
import type { TokenConfig } from "./auth-config.js";

/** Looks for a token in a WebSocket's init payload, then in the header, then in the cookie. */
export class TokenFinder {
  /** The headers that a token may be in. */
  readonly sources: readonly string[];
  private readonly header: string;
  private readonly prefix: string;
  private readonly param: string;
  private readonly cookie: string | undefined;

  constructor(config: TokenConfig) {
    this.sources = config.cookie ? [config.header, "cookie"] : [config.header];
    this.header = config.header;
    this.prefix = config.prefix.trim() && `${config.prefix.trim().toLowerCase()} `;
    this.param = config.init_payload.toLowerCase();
    this.cookie = config.cookie && `${config.cookie}=`;
  }

  find({ connectionParams, headers }: Peer): string | undefined {
    return (
      this.inParams(connectionParams) ||
      this.inParams(connectionParams?.headers) ||
      this.afterPrefix(headers[this.header]) ||
      this.inCookies(headers.cookie) ||
      undefined
    );
  }

  private inParams(params: unknown): string | undefined {
    if (!isJsonObject(params)) return undefined;
    const key = Object.keys(params).find((name) => name.toLowerCase() === this.param);
    const value = key === undefined ? undefined : params[key];
    return typeof value === "string" ? (this.afterPrefix(value) ?? value) : undefined;
  }

  /** A header with another scheme, such as Basic, is not ours to judge. */
  private afterPrefix(value: unknown): string | undefined {
    if (typeof value !== "string") return undefined;
    const { length } = this.prefix;
    return value.slice(0, length).toLowerCase() === this.prefix
      ? value.slice(length).trim()
      : undefined;
  }

  private inCookies(header: string | undefined): string | undefined {
    const { cookie } = this;
    if (!cookie || !header) return undefined;
    const pairs = header.split(";").map((pair) => pair.trim());
    const found = pairs.find((pair) => pair.startsWith(cookie));
    return found?.slice(cookie.length).replace(/^"(.*)"$/, "$1");
  }
}
