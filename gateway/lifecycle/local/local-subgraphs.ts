import { messageOf } from "../../../common/message-of.js";
import { InputError, type Place, type Problem } from "../../../common/problem.js";
import { withVariables } from "../../../common/with-variables.js";
import type { InProcessServer } from "../../../server/in-process/in-process-server.js";
import type { MemoryBudget } from "../../../server/memory/memory-budget.js";
import type { GatewayConfig } from "../../config/gateway-config.js";
import type { Policy } from "../../policies/policy.js";
import type { PolicyContext } from "../../policies/policy-context.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import { everyWorker, processCount } from "../workers/every-worker.js";
import { checkFit } from "./check-fit.js";
import type { LocalHost, LocalSubgraph, OpenLocalSubgraph } from "./local-subgraph.js";

export interface LocalOptions {
  readonly openLocal: OpenLocalSubgraph;
  readonly memory: MemoryBudget;
  readonly isCheck: boolean;
}

/** The subgraphs in this process. They start once, and serve every supergraph that fits them. */
export class LocalSubgraphs implements Policy {
  readonly servers = new Map<string, InProcessServer>();
  private readonly subgraphs = new Map<string, LocalSubgraph>();

  constructor(
    private readonly context: PolicyContext,
    private readonly options: LocalOptions,
  ) {}

  /** One at a time, since each starts under its own variables. */
  async open(config: GatewayConfig): Promise<void> {
    const { resolvePath, onClose } = this.context;
    for (const [name, { local, env = {} }] of Object.entries(config.subgraphs)) {
      if (!local) continue;
      const given = typeof local === "string" ? resolvePath(local) : local;
      const subgraph = await withVariables(env, () =>
        this.options.openLocal(given, this.hostFor(name)),
      ).catch((error: unknown) => {
        throw this.startFault(name, error);
      });
      onClose(() => subgraph.close());
      this.subgraphs.set(name, subgraph);
      this.servers.set(name, subgraph.server);
    }
  }

  /** Code is not reloaded, so a supergraph that needs other code is refused. */
  onSupergraph(supergraph: Supergraph): void {
    for (const [name, { schema }] of this.subgraphs) {
      for (const { message } of checkFit(supergraph, name, schema, this.placeOf(name))) {
        this.context.logger.warn({ subgraph: name }, message);
      }
    }
  }

  async isReady(): Promise<boolean> {
    const answers = [...this.subgraphs.values()].map((subgraph) => subgraph.isReady());
    return (await Promise.all(answers)).every(Boolean);
  }

  private hostFor(name: string): LocalHost {
    const { logger, admin } = this.context;
    const { memory, isCheck } = this.options;
    const prefix = `/subgraphs/${encodeURIComponent(name)}`;
    return {
      name,
      logger: logger.child({ subgraph: name }),
      memory,
      admin: admin && { add: (route) => admin.add({ ...route, path: prefix + route.path }) },
      isCheck,
      processes: processCount(),
      inEveryProcess: (action) => everyWorker(prefix, action).bind(undefined, null),
    };
  }

  private startFault(name: string, error: unknown): InputError {
    const problems: readonly Problem[] =
      error instanceof InputError ? error.problems : [{ message: messageOf(error) }];
    return new InputError(
      problems.map(({ message, place = this.placeOf(name) }) => ({
        message: `[${name}] ${message}`,
        place,
      })),
    );
  }

  private placeOf(name: string): Place | undefined {
    return this.context.placeOf(["subgraphs", name, "local"]);
  }
}
