import { getNumberFromEnv, getStringFromEnv, getStringListFromEnv } from "@opentelemetry/core";
import type { Logger } from "../../common/logger.js";
import { InputError } from "../../common/problem.js";
import { isHttpUrl, type TracingConfig } from "./telemetry-config.js";

type Signal = "TRACES" | "METRICS";

/** Also the longest that a dead collector holds up a shutdown. */
const EXPORT_TIMEOUT = 3000;
const SAMPLER = /^(parentbased_)?(always_on|always_off|traceidratio)$/;

/**
 * OpenTelemetry's standard variables that its libraries leave to the application. As its spec asks,
 * a value that cannot be used costs a warning, and counts as unset.
 */
export class OtelVariables {
  constructor(private readonly logger: Logger) {}

  /** The first of the variables that is set. */
  number(...names: string[]): number | undefined {
    const name = names.find(getStringFromEnv);
    if (name === undefined) return undefined;
    const value = getNumberFromEnv(name);
    return value !== undefined && value > 0 ? value : this.ignore(name, "a number above 0");
  }

  sampler(): { ratio: number; followsParent: boolean } | undefined {
    const name = getStringFromEnv("OTEL_TRACES_SAMPLER")?.trim().toLowerCase();
    if (name === undefined) return undefined;
    const [, parentBased, kind] = SAMPLER.exec(name) ?? [];
    if (!kind) {
      const expected = "always_on, always_off or traceidratio, or one of them after parentbased_";
      return this.ignore("OTEL_TRACES_SAMPLER", expected);
    }
    const ratio = kind === "traceidratio" ? this.ratio() : Number(kind === "always_on");
    return { ratio, followsParent: parentBased !== undefined };
  }

  exports(signal: Signal): boolean {
    return this.isOn(`OTEL_${signal}_EXPORTER`, "otlp");
  }

  propagatesContext(): boolean {
    return this.isOn("OTEL_PROPAGATORS", "tracecontext");
  }

  /** The exporter reads the other variables itself. */
  exporterOptions(
    signal: Signal,
    { endpoint, headers }: Pick<TracingConfig, "endpoint" | "headers">,
  ): { url: string | undefined; headers: Record<string, string>; timeoutMillis: number } {
    if (endpoint === undefined) this.checkEndpoint(signal);
    this.checkProtocol(signal);
    const timeoutMillis = this.number(...exporterVariables(signal, "TIMEOUT")) ?? EXPORT_TIMEOUT;
    return { url: endpoint, headers, timeoutMillis };
  }

  /** The exporter reads these itself, and would go to localhost in silence after a wrong one. */
  private checkEndpoint(signal: Signal): void {
    const name = exporterVariables(signal, "ENDPOINT").find(getStringFromEnv);
    if (name === undefined || isHttpUrl(getStringFromEnv(name)?.trim() ?? "")) return;
    throw new InputError({ message: `${name} must be a URL such as http://collector:4318.` });
  }

  private checkProtocol(signal: Signal): void {
    const name = exporterVariables(signal, "PROTOCOL").find(getStringFromEnv);
    if (name === undefined || getStringFromEnv(name)?.trim() === "http/protobuf") return;
    this.ignore(name, "http/protobuf, which collectors take on port 4318");
  }

  private ratio(): number {
    const ratio = Number(getStringFromEnv("OTEL_TRACES_SAMPLER_ARG") ?? 1);
    if (ratio >= 0 && ratio <= 1) return ratio;
    return this.ignore("OTEL_TRACES_SAMPLER_ARG", "a number from 0 to 1") ?? 1;
  }

  /** For a list of which one item is supported, and which `none` turns off. */
  private isOn(name: string, supported: string): boolean {
    const items = getStringListFromEnv(name)?.map((item) => item.toLowerCase()) ?? [supported];
    if (items.includes(supported)) return true;
    if (items.includes("none")) return false;
    return this.ignore(name, `${supported} or none`) ?? true;
  }

  private ignore(name: string, expected: string): undefined {
    this.logger.warn(`${name} is ignored: expected ${expected}.`);
  }
}

/** The signal's own comes before the general one. */
function exporterVariables(signal: Signal, setting: string): string[] {
  return [`OTEL_EXPORTER_OTLP_${signal}_${setting}`, `OTEL_EXPORTER_OTLP_${setting}`];
}
