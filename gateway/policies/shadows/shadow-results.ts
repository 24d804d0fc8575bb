import type { Logger } from "../../../common/logger.js";
import { remember } from "../../../common/remember.js";
import { type Difference, printPath, printValue } from "../../../common/result-differences.js";
import { type Description, SECONDS, Tally } from "../../../server/telemetry/tally.js";
import { everyWorker } from "../../lifecycle/workers/every-worker.js";
import type { Exchange } from "../policy.js";
import type { MovedField } from "./moved-fields.js";
import type { Finding } from "./shadow.js";
import type { RecentDifference, ShadowedField, ShadowReport } from "./shadow-report.js";
import type { OverrideLabelsConfig } from "./shadows-config.js";

const KEPT_TIMES = 200;
const KEPT_DIFFERENCES = 20;
const LONGEST_NAME = 300;
/** A field that always differs is logged once in this time. */
const QUIET_MS = 10_000;

const COMPARISONS: Description = {
  name: "sennit_shadow_comparisons_total",
  help: "Queries in which a moved field's old and new values were compared.",
  labels: ["label", "field", "result"],
};
const DURATION: Description = {
  name: "sennit_shadow_duration_seconds",
  help: "How long the requests that brought a moved field took, from the old and the new subgraph.",
  labels: ["label", "field", "side"],
  buckets: SECONDS,
};
const SHED: Description = {
  name: "sennit_shadows_shed_total",
  help: "Shadows that were dropped for lack of room.",
  labels: [],
};

/** Tells the metrics, the console and the log what shadows have found. */
export class ShadowResults {
  private readonly comparisons = new Tally(COMPARISONS);
  private readonly durations = new Tally(DURATION);
  private readonly shed = new Tally(SHED);
  readonly tallies = [this.comparisons, this.durations, this.shed];
  private fields = new Map<string, ShadowedField>();
  private readonly quietUntil = new Map<string, number>();
  private readonly askWorkers = everyWorker(
    "shadows",
    (): ShadowReport => ({ fields: [...this.fields.values()], shed: this.shed.of().sum }),
  );

  constructor(
    private readonly config: OverrideLabelsConfig,
    private readonly logger: Logger,
  ) {}

  /** The fields that a new supergraph moves. Those that it moves as before keep their figures. */
  follow(moved: Iterable<MovedField>): void {
    const blank = { compared: 0, different: 0, oldMs: [], newMs: [], recent: [] };
    this.fields = new Map(
      [...moved].map((field) => [
        keyOf(field),
        this.fields.get(keyOf(field)) ?? { ...field, ...blank },
      ]),
    );
  }

  add({ field, difference, oldMs, newMs }: Finding, exchange: Exchange): void {
    const { label, coordinate } = field;
    this.comparisons.of(label, coordinate, difference ? "different" : "same").add(1);
    this.durations.of(label, coordinate, "old").add(oldMs / 1000);
    this.durations.of(label, coordinate, "new").add(newMs / 1000);
    const recent = difference ? [this.describe(field, difference, exchange)] : [];
    if (recent[0]) this.log(field, recent[0]);
    const known = this.fields.get(keyOf(field));
    const one = {
      ...field,
      compared: 1,
      different: recent.length,
      oldMs: [oldMs],
      newMs: [newMs],
      recent,
    };
    if (known) this.fields.set(keyOf(field), sum(one, known, KEPT_TIMES));
  }

  addShed(): void {
    this.shed.of().add(1);
  }

  /** Of all workers together. */
  async report(): Promise<ShadowReport> {
    const reports = await this.askWorkers(null);
    const totals = new Map<string, ShadowedField>();
    for (const field of reports.flatMap(({ fields }) => fields)) {
      const known = remember(totals, keyOf(field), () => field);
      if (known !== field) totals.set(keyOf(field), sum(known, field, Number.POSITIVE_INFINITY));
    }
    return { fields: [...totals.values()], shed: reports.reduce((all, { shed }) => all + shed, 0) };
  }

  private describe(
    field: MovedField,
    difference: Difference,
    exchange: Exchange,
  ): RecentDifference {
    const { path, before, after } = difference;
    const showsValues = this.config[field.label]?.show_values;
    const name = exchange.operation?.name;
    return {
      at: Date.now(),
      requestId: exchange.request.id,
      operation: name && shortened(name),
      path: shortened(printPath(path)),
      values: showsValues ? { old: printValue(before), new: printValue(after) } : undefined,
    };
  }

  private log({ coordinate, label }: MovedField, { at, ...difference }: RecentDifference): void {
    if (at < (this.quietUntil.get(coordinate) ?? 0)) return;
    this.quietUntil.set(coordinate, at + QUIET_MS);
    const message = `The old and the new subgraph differ on ${coordinate}.`;
    this.logger.warn({ field: coordinate, label, ...difference }, message);
  }
}

function keyOf({ coordinate, label, from, to }: MovedField): string {
  return JSON.stringify([coordinate, label, from, to]);
}

function sum(a: ShadowedField, b: ShadowedField, keptTimes: number): ShadowedField {
  return {
    ...a,
    compared: a.compared + b.compared,
    different: a.different + b.different,
    oldMs: [...a.oldMs, ...b.oldMs].slice(0, keptTimes),
    newMs: [...a.newMs, ...b.newMs].slice(0, keptTimes),
    recent: [...a.recent, ...b.recent].sort((x, y) => y.at - x.at).slice(0, KEPT_DIFFERENCES),
  };
}

/** A copy, as a slice of a client's document would keep all of that in memory. */
function shortened(text: string): string {
  return Buffer.from(text.slice(0, LONGEST_NAME)).toString();
}
