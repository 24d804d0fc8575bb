import type { Logger } from "../../common/logger.js";
import type { KeyPath, Place } from "../../common/problem.js";
import type { AdminRoutes } from "../../server/admin/admin-routes.js";
import type { MemoryBudget } from "../../server/memory/memory-budget.js";
import type { GatewayPlugin } from "./plugins/gateway-plugin.js";

/** What a policy is given when it is made. */
export interface PolicyContext {
  readonly logger: Logger;
  /** For caches, which have to be counted in it. */
  readonly memory: Pick<MemoryBudget, "addReserve" | "used" | "limit">;
  /** Absent when the config has no admin port. */
  readonly admin: AdminRoutes | undefined;
  /** `GRAPH@VARIANT`, if the supergraph comes from Apollo's Uplink. */
  readonly graphRef?: string | undefined;
  /** Those given to `createGateway`. */
  readonly plugins: readonly GatewayPlugin[];
  /** From `sennit dev`, for the console: what keeps the latest edits from being served. */
  readonly buildFaults?: (() => readonly { source: string; text: string }[]) | undefined;
  /** Makes a path from the config absolute. */
  resolvePath(path: string): string;
  /** Where a key was written, for an `InputError`. Nowhere, if the config was an object. */
  placeOf(path: KeyPath): Place | undefined;
  /** Runs when the gateway closes or fails to start, after the policies have closed. */
  onClose(close: () => void | Promise<void>): void;
}
