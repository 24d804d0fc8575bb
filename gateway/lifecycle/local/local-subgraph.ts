import type { GraphQLSchema } from "graphql";
import type { Logger } from "../../../common/logger.js";
import type { AdminRoutes } from "../../../server/admin/admin-routes.js";
import type { InProcessServer } from "../../../server/in-process/in-process-server.js";
import type { MemoryBudget } from "../../../server/memory/memory-budget.js";
import type { LocalSchema } from "../../config/local-schema.js";

/** A subgraph that runs in the gateway's process. */
export interface LocalSubgraph {
  readonly server: InProcessServer;
  readonly schema: GraphQLSchema;
  isReady(): boolean | Promise<boolean>;
  close(): Promise<void>;
}

/** What the gateway shares with one local subgraph. */
export interface LocalHost {
  readonly name: string;
  readonly logger: Logger;
  readonly memory: MemoryBudget;
  /** The subgraph's part of the admin port, if the gateway has one. */
  readonly admin: AdminRoutes | undefined;
  /** Nothing will be served, so the subgraph's lifecycle is not to start. */
  readonly isCheck: boolean;
  /** How many processes run the subgraph. */
  readonly processes: number;
  /** Gives a function that runs `action` in each of them. */
  inEveryProcess?<Output>(action: () => Promise<Output>): () => Promise<Output[]>;
}

/**
 * Starts what `subgraphs.NAME.local` gives: a folder, by its absolute path, or a schema. The gateway
 * does not know how, so whoever starts it brings this.
 */
export type OpenLocalSubgraph = (
  local: string | LocalSchema,
  host: LocalHost,
) => Promise<LocalSubgraph>;
