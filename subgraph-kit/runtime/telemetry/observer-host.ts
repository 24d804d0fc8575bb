import type { Logger } from "../../../common/logger.js";
import type { Place } from "../../../common/problem.js";
import type { AdminRoutes } from "../../../server/admin/admin-routes.js";

export interface ObserverHost {
  readonly logger: Logger;
  readonly admin: AdminRoutes | undefined;
  readonly placeOfMetrics: Place | undefined;
  /** For a subgraph that runs in several processes: gives a function that asks them all. */
  inEveryProcess?<Output>(action: () => Promise<Output>): () => Promise<Output[]>;
}
