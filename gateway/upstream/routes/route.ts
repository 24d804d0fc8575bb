import type { Duplex } from "node:stream";
import type { buildConnector, Dispatcher } from "undici";
import type { KeyPath, Place } from "../../../common/problem.js";
import type { TlsFileNames } from "../../../server/tls/tls-config.js";
import type { TlsHost } from "../../../server/tls/tls-files.js";

export interface RouteSettings {
  readonly tls?: TlsFileNames | undefined;
  readonly proxy?: string | boolean | undefined;
  readonly http2?: boolean | "only" | undefined;
}

export interface PoolBounds {
  readonly max_connections: number;
  readonly max_connection_age: number;
}

/** How connections to one origin are made, when the config has `tls`, `proxy` or `http2` for it. */
export interface Route {
  /** For an HTTP/1.1 pool, which must then go through `poolOver`. */
  readonly connect: buildConnector.connector;
  /** For a WebSocket, as the option of `http.request`. */
  createConnection(options: unknown, done: (error: Error | null, socket?: Duplex) => void): void;
  /** For long responses. It has no bound, and is closed with the gateway. */
  readonly streams: Dispatcher;
  /** What a connection takes beyond a plain one. */
  readonly connectionBytes: number;
  /** What to send requests through. It may be HTTP/2, and closes `http1` with itself. */
  poolOver(http1: Dispatcher, bounds: PoolBounds): Dispatcher;
}

export type RouteTo = (origin: string) => Route;

export type RoutesOf = (subgraph: string) => RouteTo | undefined;

export interface RoutesConfig {
  readonly subgraph_defaults: RouteSettings;
  readonly subgraphs: Readonly<Record<string, RouteSettings & { readonly local?: unknown }>>;
  /** For `sennit dev`, whose own subgraphs no proxy could reach. */
  readonly reachesLoopbackDirectly?: boolean;
}

export interface RoutesHost extends Omit<TlsHost, "placeOf"> {
  placeOf(path: KeyPath): Place | undefined;
}
