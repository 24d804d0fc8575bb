import type { IContextualizedStats } from "@apollo/usage-reporting-protobuf";
import type { Client } from "../../../server/telemetry/client-of.js";
import type { Use } from "./destination.js";

/** Bucket n holds what took up to 1.1 ** n microseconds. */
const BUCKETS = 384;
const LOG_OF_GROWTH = Math.log(1.1);

/** What one client's runs of one operation came to. */
export class ApolloStats {
  private requests = 0;
  private failed = 0;
  private readonly latencies = new Map<number, number>();

  constructor(private readonly client: Client) {}

  add({ durationMs, errorCount }: Use): void {
    const exact = Math.log(Math.max(1, durationMs * 1000)) / LOG_OF_GROWTH;
    const bucket = Math.min(Math.ceil(exact), BUCKETS - 1);
    this.latencies.set(bucket, (this.latencies.get(bucket) ?? 0) + 1);
    this.requests++;
    if (errorCount > 0) this.failed++;
  }

  toMessage(): IContextualizedStats {
    return {
      context: { clientName: this.client.name, clientVersion: this.client.version },
      queryLatencyStats: {
        requestCount: this.requests,
        requestsWithErrorsCount: this.failed,
        requestsWithoutFieldInstrumentation: this.requests,
        latencyCount: this.histogram(),
      },
    };
  }

  /** The counts in order, where -n stands for a run of n empty buckets. */
  private histogram(): number[] {
    let next = 0;
    return [...this.latencies]
      .sort(([a], [b]) => a - b)
      .flatMap(([bucket, count]) => {
        const empty = bucket - next;
        next = bucket + 1;
        return empty === 0 ? [count] : [empty === 1 ? 0 : -empty, count];
      });
  }
}
