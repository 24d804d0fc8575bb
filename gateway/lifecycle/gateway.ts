import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Logger } from "../../common/logger.js";
import type { GatewayConfigInput } from "../config/gateway-config.js";
import type { GatewayPlugin } from "../policies/plugins/gateway-plugin.js";

export interface GatewayOptions {
  /** SDL text, the path of a file, or a URL. A file or a URL is reloaded when it changes. */
  readonly supergraph: string | URL;
  /** The path of a gateway.yaml, or its content as an object. */
  readonly config?: string | GatewayConfigInput;
  /** A pino logger, instead of JSON lines on standard error. */
  readonly logger?: Logger;
  /** They run after those that the config names. */
  readonly plugins?: readonly GatewayPlugin[];
}

export interface Gateway {
  /** For the `request` event of your own server. It serves `/graphql`, `/health` and `/ready`. */
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void;
  /** For the `upgrade` event of your own server, which WebSocket clients need. */
  readonly upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** The origin of the admin port, if the config has one. */
  readonly adminUrl: string | undefined;
  /** Starts a server, by default where the config says. `url` is where GraphQL is served. */
  listen(address?: { host?: string; port?: number }): Promise<{ url: string }>;
  /** Serves `sdl`, or reads the file or URL again. If it rejects, the old supergraph stays. */
  reload(sdl?: string): Promise<void>;
  /** Turns `/ready` off, lets requests in flight finish, and frees everything. */
  close(): Promise<void>;
}
