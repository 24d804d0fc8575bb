// Many subscribers of one subscription, whose every event needs a join.
import { writeFileSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Gateway, Launch } from "../gateways.js";
import { GatewayProcess } from "../measure/gateway-process.js";
import { median } from "../measure/result.js";
import { Subgraphs } from "../measure/subgraphs.js";
import type { Turns } from "../measure/take-turns.js";
import { writeSupergraph } from "../measure/write-supergraph.js";
import { formatNumber, markdownTable } from "../report/format.js";
import { judgedTable } from "../report/judged-table.js";
import { Audience } from "./audience.js";
import { PRICES, Publisher } from "./publisher.js";

type Settings = Turns & { readonly subscribers: number };

interface Figures {
  readonly rate: number;
  readonly streams: number;
  readonly joinsPerEvent: number;
  readonly megabytes: number;
}

/** Writes a gateway's config, and gives the file. */
const CONFIGS: Record<string, (folder: string, url: string, subscribers: number) => string> = {
  sennit(folder, subscription_url, max_streams) {
    const products = { subscription_url, share_subscriptions: true };
    const config = { limits: { max_streams }, subgraphs: { products } };
    return written(join(folder, "sharing.yaml"), JSON.stringify(config));
  },
  hive(folder, location) {
    const products = { options: { subscriptions: { kind: "ws", location } } };
    const config = JSON.stringify({ transportEntries: { products } });
    // As many as Sennit has for joins. One for each subscriber would pass the limit on open files.
    const module = `import http from "node:http";
      http.globalAgent.maxSockets = 256;
      export const gatewayConfig = ${config};`;
    return written(join(folder, "hive.config.mjs"), module);
  },
};

/** Events delivered per CPU second of the gateway, as Markdown. */
export async function measureSubscribers(
  settings: Settings,
  all: readonly Gateway[],
): Promise<string> {
  const rates = new Map<string, number>();
  const rows: string[][] = [];
  // One after the other, since two audiences would need more open files than most systems allow.
  for (const gateway of all.filter(({ id }) => id in CONFIGS)) {
    const { rate, streams, joinsPerEvent, megabytes } = await measure(gateway, settings);
    rates.set(gateway.id, rate);
    rows.push([gateway.title, ...[rate, streams, joinsPerEvent, megabytes].map(formatNumber)]);
  }
  const head = ["Gateway", "Events per CPU second", "Streams", "Joins per event", "Memory in MB"];
  const ratio = (rates.get("sennit") ?? Number.NaN) / (rates.get("hive") ?? Number.NaN);
  return [
    `### ${formatNumber(settings.subscribers)} subscribers`,
    markdownTable(head, rows),
    judgedTable([["Events per CPU second, over Hive Gateway's", ratio, "at least", 5]]),
  ].join("\n\n");
}

async function measure(gateway: Gateway, settings: Settings): Promise<Figures> {
  const folder = await mkdtemp(join(tmpdir(), "sennit-bench-"));
  const subgraphs = new Subgraphs(PRICES);
  const publisher = new Publisher();
  const audience = new Audience(publisher);
  let running: GatewayProcess | undefined;
  try {
    await Promise.all([publisher.listen(), subgraphs.listen()]);
    const launch: Omit<Launch, "port"> = {
      subgraphs,
      supergraph: writeSupergraph(subgraphs, folder),
      folder,
      guarded: false,
      profile: undefined,
      config: CONFIGS[gateway.id]?.(folder, publisher.url, settings.subscribers),
    };
    running = await GatewayProcess.start(gateway, launch, settings.core);
    await audience.connect(running.url, settings.subscribers);

    let events = await publishFor(settings.warmUp, audience);
    const rates: number[] = [];
    for (let round = 0; round < settings.rounds; round++) {
      const before = running.cpuSeconds();
      const count = await publishFor(settings.seconds, audience);
      rates.push((count * settings.subscribers) / (running.cpuSeconds() - before));
      events += count;
    }
    return {
      rate: median(rates),
      streams: publisher.streams,
      joinsPerEvent: subgraphs.requests / events,
      megabytes: running.residentMegabytes(),
    };
  } finally {
    audience.close();
    await running?.stop();
    publisher.close();
    subgraphs.close();
    await rm(folder, { recursive: true, force: true });
  }
}

/** Resolves to the number of events. */
async function publishFor(seconds: number, audience: Audience): Promise<number> {
  const end = performance.now() + seconds * 1000;
  let count = 0;
  for (; performance.now() < end; count++) await audience.nextEvent();
  return count;
}

function written(file: string, text: string): string {
  writeFileSync(file, text);
  return file;
}
