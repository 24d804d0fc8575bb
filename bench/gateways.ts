import { execSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PEERS, ROOT } from "./folders.js";
import { guardedConfig, writePublicKey } from "./measure/guards.js";
import type { Subgraphs } from "./measure/subgraphs.js";

export interface Launch {
  readonly subgraphs: Subgraphs;
  /** The supergraph's file. */
  readonly supergraph: string;
  /** A temporary folder for config files. */
  readonly folder: string;
  readonly port: number;
  readonly guarded: boolean;
  /** Where Sennit is to write a CPU profile when it stops. */
  readonly profile: string | undefined;
  /** A config file for Sennit or Hive Gateway, in place of the usual one. */
  readonly config?: string | undefined;
}

export interface Gateway {
  /** As `--gateways` names it. */
  readonly id: string;
  readonly title: string;
  readonly isNodePeer: boolean;
  /** Whether it runs the workloads whose requests have tokens. */
  readonly checksTokens?: boolean;
  /** The installed package that gives its version. */
  readonly home: string;
  command(launch: Launch): string[];
}

const installed = (name: string): string => join(PEERS, "node_modules", name);
const GRAFBASE = installed("@grafbase/cli-x86_64-unknown-linux-musl");
const HIVE = installed("@graphql-hive/gateway");

export const GATEWAYS: readonly Gateway[] = [
  {
    id: "sennit",
    title: "Sennit",
    isNodePeer: false,
    checksTokens: true,
    home: ROOT,
    command: sennit,
  },
  {
    id: "grafbase",
    title: "Grafbase (Rust)",
    isNodePeer: false,
    home: GRAFBASE,
    command: grafbase,
  },
  {
    id: "hive-rust",
    title: "Hive Gateway, Rust planner",
    isNodePeer: true,
    home: HIVE,
    command: (launch) => hive("hive-rust.config.js", launch),
  },
  {
    id: "hive",
    title: "Hive Gateway",
    isNodePeer: true,
    checksTokens: true,
    home: HIVE,
    command: (launch) => hive(launch.guarded ? "hive-guarded.config.js" : "hive.config.js", launch),
  },
  {
    id: "apollo",
    title: "Apollo Gateway",
    isNodePeer: true,
    home: installed("@apollo/gateway"),
    command: ({ supergraph, port }) => [
      process.execPath,
      join(PEERS, "apollo.js"),
      supergraph,
      `${port}`,
    ],
  },
];

export function installPeers(gateways: readonly Gateway[]): void {
  const missing = (): Gateway | undefined => gateways.find(({ home }) => !existsSync(home));
  if (missing())
    execSync("npm ci --ignore-scripts --loglevel error", { cwd: PEERS, stdio: ["ignore", 2, 2] });
  const absent = missing();
  if (absent)
    throw new Error(
      `${absent.title} has no package for this platform. Leave it out with --gateways.`,
    );
}

export function versionOf({ home }: Gateway): string {
  return JSON.parse(readFileSync(join(home, "package.json"), "utf8")).version;
}

function sennit({ supergraph, folder, port, guarded, profile, config: given }: Launch): string[] {
  const config = join(folder, "gateway.yaml");
  writeFileSync(config, JSON.stringify(guardedConfig(writePublicKey(folder))));
  return [
    process.execPath,
    ...(profile ? ["--cpu-prof", "--cpu-prof-dir=/", `--cpu-prof-name=${profile}`] : []),
    ...[join(ROOT, "dist/cli/main.js"), "gateway", "--supergraph", supergraph, "--port", `${port}`],
    ...(given || guarded ? ["--config", given ?? config] : []),
  ];
}

function hive(config: string, { supergraph, folder, port, config: given }: Launch): string[] {
  writePublicKey(folder);
  return [
    ...[process.execPath, join(HIVE, "dist/bin.js"), "supergraph", supergraph],
    ...[
      "-c",
      given ?? join(PEERS, config),
      "--host",
      "127.0.0.1",
      "--port",
      `${port}`,
      "--fork",
      "1",
    ],
  ];
}

/** Its development server takes the subgraphs' schemas and composes them itself. */
function grafbase({ subgraphs, folder, port }: Launch): string[] {
  const tables = subgraphs.graph.subgraphs.map(({ name, sdl }) => {
    const schema = join(folder, `${name}.graphql`);
    writeFileSync(schema, sdl);
    return `[subgraphs.${name}]\nurl = "${subgraphs.urls.get(name)}"\nschema_path = ${JSON.stringify(schema)}`;
  });
  const config = join(folder, "grafbase.toml");
  writeFileSync(
    config,
    ["[traffic_shaping]\ninflight_deduplication = false", ...tables].join("\n\n"),
  );
  const address = `127.0.0.1:${port}`;
  return [
    join(GRAFBASE, "grafbase"),
    "--home",
    folder,
    "dev",
    "-c",
    config,
    "--listen-address",
    address,
  ];
}
