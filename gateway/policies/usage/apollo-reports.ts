import { hash } from "node:crypto";
import { hostname } from "node:os";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { Report } from "@apollo/usage-reporting-protobuf";
import { remember } from "../../../common/remember.js";
import { apolloGraph } from "../../registry/apollo-graph.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { PolicyContext } from "../policy-context.js";
import { type ApolloOperation, apolloOperation } from "./apollo-operation.js";
import { ApolloStats } from "./apollo-stats.js";
import type { Destination, Use } from "./destination.js";
import { ReportQueue } from "./report-queue.js";
import type { ApolloUsageConfig } from "./usage-config.js";

const MOST_BYTES = 1024 ** 2;
const STATS_BYTES = 500;

/** By error code, what GraphOS calls the requests that have no operation. */
const INVALID = new Map([
  ["GRAPHQL_PARSE_FAILED", "## GraphQLParseFailure\n"],
  ["GRAPHQL_VALIDATION_FAILED", "## GraphQLValidationFailure\n"],
  ["OPERATION_RESOLUTION_FAILURE", "## GraphQLUnknownOperationName\n"],
]);

interface Counted extends ApolloOperation {
  readonly byClient: Map<string, ApolloStats>;
}

/** Reports to GraphOS: statistics by operation and client, and no traces. */
export class ApolloReports implements Destination<ApolloOperation> {
  readonly needsOutcome = true;
  readonly describe = apolloOperation;
  private readonly queue: ReportQueue;
  private readonly graphRef: string;
  private schemaId = "";
  private counted = new Map<string, Counted>();
  private operationCount = 0;
  private bytes = 0;
  /** Reports join the queue in order, each once it is compressed. */
  private writing: Promise<void> = Promise.resolve();

  constructor(
    config: ApolloUsageConfig,
    private readonly context: PolicyContext,
  ) {
    const given = { ref: config.graph_ref ?? context.graphRef, key: config.key };
    const { ref, key } = apolloGraph(given, context.placeOf(["usage", "apollo"]));
    const url = new URL(config.endpoint);
    if (url.pathname === "/") url.pathname = "/api/ingress/traces";
    const headers = {
      "x-api-key": key,
      "content-type": "application/protobuf",
      "content-encoding": "gzip",
      accept: "application/json",
    };
    this.graphRef = ref;
    this.queue = new ReportQueue({ name: "GraphOS", url: url.href, headers }, context);
  }

  /** A report is about one supergraph. */
  onSupergraph({ sdl }: Supergraph): void {
    void this.flush();
    this.schemaId = hash("sha256", sdl);
  }

  count(operation: ApolloOperation, use: Use): void {
    this.operationCount++;
    this.add(operation, use);
  }

  countInvalid(code: string, use: Use): void {
    const key = INVALID.get(code);
    if (key) this.add({ key, fieldsByType: {} }, use);
  }

  async flush(): Promise<void> {
    await this.cut();
    await this.queue.send();
  }

  async close(): Promise<void> {
    await this.cut();
    await this.queue.close();
  }

  private add(operation: ApolloOperation, use: Use): void {
    const { byClient } = remember(this.counted, operation.key, () => {
      this.bytes += 2 * operation.key.length;
      return { ...operation, byClient: new Map() };
    });
    const { client } = use;
    remember(byClient, `${client.name}\n${client.version}`, () => {
      this.bytes += STATS_BYTES;
      return new ApolloStats(client);
    }).add(use);
    if (this.bytes > MOST_BYTES) void this.flush();
  }

  private cut(): Promise<void> {
    const { counted, operationCount, schemaId } = this;
    if (counted.size === 0) return this.writing;
    this.counted = new Map();
    this.operationCount = 0;
    this.bytes = 0;
    this.writing = this.writing
      .then(() => this.encode([...counted.values()], operationCount, schemaId))
      .then(promisify(gzip))
      .then((report) => this.queue.add(report))
      .catch((err) => this.context.logger.error({ err }, "A usage report could not be written."));
    return this.writing;
  }

  private encode(
    counted: Counted[],
    operationCount: number,
    executableSchemaId: string,
  ): Uint8Array {
    const perQuery = counted.map(({ key, fieldsByType, byClient }) => {
      const statsWithContext = [...byClient.values()].map((stats) => stats.toMessage());
      return [key, { statsWithContext, referencedFieldsByType: fieldsByType }];
    });
    return Report.encode({
      header: {
        graphRef: this.graphRef,
        executableSchemaId,
        hostname: hostname(),
        agentVersion: "sennit",
        runtimeVersion: `node ${process.version}`,
      },
      tracesPerQuery: Object.fromEntries(perQuery),
      operationCount,
      endTime: { seconds: Math.floor(Date.now() / 1000) },
    }).finish();
  }
}
