import { print, stripIgnoredCharacters, visit } from "graphql";
import { isHiveDocumentId } from "../../registry/hive-document-id.js";
import { fingerprint } from "../fingerprint.js";
import type { PolicyContext } from "../policy-context.js";
import type { Destination, Use } from "./destination.js";
import { ReportQueue } from "./report-queue.js";
import type { Signature } from "./signature.js";
import type { HiveUsageConfig } from "./usage-config.js";

const MOST_USES = 1000;
const MOST_OPERATION_BYTES = 1024 ** 2;

interface HiveOperation {
  readonly key: string;
  /** Its member of a report's `map`. */
  readonly json: string;
  readonly isSubscription: boolean;
}

/** Version 2 of Hive's usage reports: each operation once, and a line for each of its runs. */
export class HiveReports implements Destination<HiveOperation> {
  readonly needsOutcome = true;
  private readonly queue: ReportQueue;
  private uses: [operation: HiveOperation, use: Use, timestamp: number][] = [];
  private described = new Map<string, string>();
  private describedBytes = 0;

  constructor(
    private readonly config: HiveUsageConfig,
    context: PolicyContext,
  ) {
    const url = new URL(config.endpoint);
    if (config.target) url.pathname = `${url.pathname.replace(/\/$/, "")}/${config.target}`;
    const headers = {
      authorization: `Bearer ${config.token}`,
      "content-type": "application/json",
      "graphql-client-name": "Sennit",
      "x-usage-api-version": "2",
    };
    this.queue = new ReportQueue({ name: "Hive", url: url.href, headers }, context);
  }

  describe({ kind, name = "anonymous", document, coordinates }: Signature): HiveOperation {
    const unaliased = visit(document, { Field: (node) => ({ ...node, alias: undefined }) });
    const { fields, values, given } = coordinates;
    const all = [...fields, ...values, ...[...given].map((coordinate) => `${coordinate}!`)];
    const json = JSON.stringify({
      operation: stripIgnoredCharacters(print(unaliased)),
      operationName: name,
      fields: all.map((coordinate) => coordinate.replace(/\((\w+):\)/, ".$1")),
    });
    return { key: fingerprint(json), json, isSubscription: kind === "subscription" };
  }

  count(operation: HiveOperation, use: Use): void {
    if (Math.random() >= this.config.sample_ratio) return;
    if (!this.described.has(operation.key)) {
      this.described.set(operation.key, operation.json);
      this.describedBytes += operation.json.length;
    }
    const size = this.uses.push([operation, use, Date.now()]);
    if (size < MOST_USES && this.describedBytes < MOST_OPERATION_BYTES) return;
    setImmediate(this.cut());
  }

  flush(): Promise<void> {
    return this.cut()();
  }

  async close(): Promise<void> {
    void this.flush();
    // A report that has just filled up is written in the next turn.
    await new Promise(setImmediate);
    await this.queue.close();
  }

  /** Starts a new report. The function returned writes the last one and sends it. */
  private cut(): () => Promise<void> {
    const { uses, described } = this;
    this.uses = [];
    this.described = new Map();
    this.describedBytes = 0;
    return () => {
      const lines = (wanted: boolean): object[] | undefined => {
        const own = uses.filter(([{ isSubscription }]) => isSubscription === wanted);
        return own.length > 0 ? own.map((each) => lineOf(...each)) : undefined;
      };
      const rest = {
        size: uses.length,
        operations: lines(false),
        subscriptionOperations: lines(true),
      };
      const map = [...described].map(([key, json]) => `"${key}":${json}`).join();
      if (uses.length > 0) {
        this.queue.add(Buffer.from(`{"map":{${map}},${JSON.stringify(rest).slice(1)}`));
      }
      return this.queue.send();
    };
  }
}

function lineOf({ key, isSubscription }: HiveOperation, use: Use, timestamp: number): object {
  const { client, documentId = "", durationMs, errorCount } = use;
  const isFromHive = isHiveDocumentId(documentId);
  const duration = Math.round(durationMs * 1e6);
  return {
    operationMapKey: key,
    timestamp,
    execution: isSubscription
      ? undefined
      : { ok: errorCount === 0, duration, errorsTotal: errorCount },
    // Hive reads the client from its own documents' ids.
    metadata: { client: isFromHive || client.name === "" ? undefined : client },
    persistedDocumentHash: isFromHive ? documentId : undefined,
  };
}
