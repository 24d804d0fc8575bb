import type { UsageFile } from "../../../common/usage/usage-file.js";
import type { RedisConfig } from "../../../server/redis/redis-config.js";
import { clientOf } from "../../../server/telemetry/client-of.js";
import { codeOf } from "../../../server/telemetry/outcome.js";
import type { Exchange, Policy } from "../policy.js";
import type { PolicyContext } from "../policy-context.js";
import { repeat } from "../repeat.js";
import type { Destination, Use } from "./destination.js";
import type { UsageConfig } from "./usage-config.js";
import { UsageCounter } from "./usage-counter.js";

export interface Usage {
  /** Absent if every destination is off. */
  readonly policy: Policy | undefined;
  /** Set if `usage.record` is on. */
  readonly readRecord: (() => Promise<UsageFile>) | undefined;
}

/** Opens the destinations, which close with the gateway. */
export async function createUsage(
  { record, hive, apollo, interval }: UsageConfig,
  redis: RedisConfig | undefined,
  context: PolicyContext,
): Promise<Usage> {
  const destinations: Destination[] = [];
  const counter = new UsageCounter(destinations, context);
  context.onClose(async () => {
    counter.catchUp();
    await Promise.all(destinations.map((destination) => destination.close()));
  });
  const opened =
    record &&
    (await (
      await import("./record/open-record.js")
    ).openRecord(record, redis, context, counter.catchUp));
  if (opened) destinations.push(opened.recorder);
  if (hive?.token)
    destinations.push(new (await import("./hive-reports.js")).HiveReports(hive, context));
  if (apollo)
    destinations.push(new (await import("./apollo-reports.js")).ApolloReports(apollo, context));

  for (const destination of destinations) repeat(interval, () => destination.flush(), context);
  return {
    policy: destinations.length > 0 ? countingPolicy(destinations, counter) : undefined,
    readRecord: opened ? opened.read : undefined,
  };
}

/** Counts the operations that the earlier policies admit. */
function countingPolicy(destinations: readonly Destination[], counter: UsageCounter): Policy {
  const waitsForEnd = destinations.some(({ needsOutcome }) => needsOutcome);
  const policy: Policy = {
    onSupergraph(supergraph) {
      for (const destination of destinations) destination.onSupergraph?.(supergraph);
    },
    onOperation(exchange, operation) {
      if (waitsForEnd && operation.kind !== "subscription") return;
      counter.count(operation, exchange.supergraph.apiSchema, useOf(exchange, 0, 0));
    },
  };
  if (!waitsForEnd) return policy;

  function onEnd(exchange: Exchange, failure: unknown): void {
    const { operation, plan, startedAt, supergraph } = exchange;
    const errorCount = Math.max(exchange.errorCount, Number(failure !== undefined));
    const use = useOf(exchange, performance.now() - startedAt, errorCount);
    if (!operation) for (const each of destinations) each.countInvalid?.(codeOf(failure), use);
    else if (plan && operation.kind !== "subscription") {
      counter.count(operation, supergraph.apiSchema, use);
    }
  }
  return { ...policy, onEnd };
}

function useOf({ request }: Exchange, durationMs: number, errorCount: number): Use {
  const documentId = request.query === undefined ? request.documentId : undefined;
  return { client: clientOf(request), documentId, durationMs, errorCount };
}
