import { Counter, Gauge, Registry } from "prom-client";
import type { Snapshot } from "./tally.js";

/** @param running How many operations of each kind are under way. */
export function readProcess(running: Readonly<Record<string, number>>): Promise<Snapshot> {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] });
  const counter = (name: string, help: string): Counter =>
    new Counter({ name, help, registers: [registry] });

  const help = "Operations that are under way, open subscriptions among them.";
  const operations = gauge("sennit_operations_running", help, "kind");
  for (const [kind, count] of Object.entries(running)) operations.set({ kind }, count);
  const { user, system } = process.cpuUsage();
  const busy = performance.eventLoopUtilization().active / 1000;
  gauge("sennit_workers", "Processes that serve.").set(1);
  counter("sennit_event_loop_busy_seconds_total", "Time in which the event loop was not idle.").inc(
    busy,
  );
  counter("process_cpu_seconds_total", "User and system CPU time.").inc((user + system) / 1e6);
  gauge("process_resident_memory_bytes", "Resident memory.").set(process.memoryUsage.rss());
  return registry.getMetricsAsJSON();
}
