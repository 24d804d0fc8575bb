import { AggregatorRegistry } from "prom-client";
import type { Logger } from "../../common/logger.js";
import { InputError, type Place } from "../../common/problem.js";
import { remember } from "../../common/remember.js";
import type { AdminRoutes } from "../admin/admin-routes.js";
import type { Operation } from "../document/operation.js";
import type { Refusal } from "../refusal.js";
import { boundedLabel } from "./bounded-label.js";
import { type Client, clientOf } from "./client-of.js";
import type { Observed, Observer } from "./observer.js";
import { codeOf, operationNameOf, outcomeOf } from "./outcome.js";
import { readProcess } from "./read-process.js";
import { type Description, SECONDS, type Snapshot, Tally } from "./tally.js";
import { isOtelDisabled, type MetricsConfig } from "./telemetry-config.js";

/** Plugins bring their own error codes. */
const MOST_CODES = 100;
/** For each client name. */
const MOST_VERSIONS = 20;

/** The metrics that every server has, and `/metrics`. All can be added up across processes. */
export class OperationMetrics implements Observer {
  private readonly tallies: Tally[] = [];
  private readonly operations = this.tally({
    name: "sennit_operations_total",
    help: "Operations that have ended.",
    labels: ["kind", "name", "outcome"],
  });
  private readonly operationDuration = this.tally({
    name: "sennit_operation_duration_seconds",
    help: "How long queries and mutations took.",
    labels: ["kind", "name"],
    buckets: SECONDS,
  });
  private readonly refusals = this.tally({
    name: "sennit_refusals_total",
    help: "Operations that were refused, by error code.",
    labels: ["code"],
  });
  private readonly byClient = this.tally({
    name: "sennit_client_operations_total",
    help: "Admitted operations of the clients that name themselves.",
    labels: ["client_name", "client_version", "outcome"],
  });
  private readonly running = { query: 0, mutation: 0, subscription: 0 };
  private readonly nameLabel: (name: string) => string;
  private readonly codeLabel = boundedLabel(MOST_CODES);
  private readonly clientLabel: (name: string) => string;
  private readonly versionLabels = new Map<string, (version: string) => string>();
  private stopExport: (() => Promise<void>) | undefined;

  constructor(
    private readonly config: MetricsConfig,
    admin: AdminRoutes | undefined,
    place: Place | undefined,
  ) {
    if (!admin && !config.otlp) {
      const message = 'Metrics are served on the admin port. Set "admin.port" too.';
      throw new InputError({ message, place });
    }
    this.nameLabel = boundedLabel(config.operation_names);
    this.clientLabel = boundedLabel(config.clients);
    admin?.add({
      method: "GET",
      path: "/metrics",
      open: true,
      handle: async (_request, response) => {
        const totals = AggregatorRegistry.aggregate(await this.gather());
        const text = await totals.metrics();
        response.writeHead(200, { "content-type": totals.contentType }).end(text);
      },
    });
  }

  /** Starts to send over OTLP, if the config says so. */
  async startExport(defaultName: string, logger: Logger): Promise<void> {
    const { otlp } = this.config;
    if (!otlp || otlp.endpoint === "" || isOtelDisabled()) return;
    const { exportMetrics } = await import("./export-metrics.js");
    this.stopExport = exportMetrics(otlp, () => this.snapshot(), { defaultName, logger });
  }

  async close(): Promise<void> {
    await this.stopExport?.();
  }

  onOperation(observed: Observed, { kind }: Operation): void {
    observed.runningAs = kind;
    this.running[kind]++;
  }

  /** @param wasAdmitted Only then is it named, so that clients who are turned away use up no labels. */
  onEnd(observed: Observed, failure: unknown, wasAdmitted = Boolean(observed.runningAs)): void {
    if (observed.runningAs) this.running[observed.runningAs]--;
    const kind = observed.operation?.kind ?? "";
    const outcome = outcomeOf(observed, failure);
    const ownName = wasAdmitted && operationNameOf(observed);
    const name = ownName ? this.nameLabel(ownName) : "";
    this.operations.of(kind, name, outcome).add(1);
    if (wasAdmitted) this.countClient(clientOf(observed.request), outcome);
    if (outcome === "refused") this.refusals.of(this.codeLabel(codeOf(failure))).add(1);
    else if (kind === "query" || kind === "mutation") {
      this.operationDuration.of(kind, name).add(secondsSince(observed.startedAt));
    }
  }

  onRefused(refusal: Refusal): void {
    this.operations.of("", "", "refused").add(1);
    this.refusals.of(this.codeLabel(codeOf(refusal))).add(1);
  }

  private countClient({ name, version }: Client, outcome: string): void {
    if (name === "") return;
    const label = this.clientLabel(name);
    const versionLabel = remember(this.versionLabels, label, newVersionLabel);
    this.byClient.of(label, label === name ? versionLabel(version) : "", outcome).add(1);
  }

  /** Serves a feature's own metrics with the others. */
  include(tallies: readonly Tally[]): void {
    this.tallies.push(...tallies);
  }

  /** A new metric, which is served with the others. */
  protected tally(description: Description): Tally {
    const tally = new Tally(description);
    this.tallies.push(tally);
    return tally;
  }

  protected async snapshot(): Promise<Snapshot> {
    return [...this.tallies.map((tally) => tally.snapshot()), ...(await readProcess(this.running))];
  }

  /** A snapshot from each process that serves. */
  protected async gather(): Promise<Snapshot[]> {
    return [await this.snapshot()];
  }
}

function newVersionLabel(): (version: string) => string {
  return boundedLabel(MOST_VERSIONS);
}

export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
