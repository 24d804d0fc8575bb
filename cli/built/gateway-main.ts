import { Command } from "commander";
import { register } from "../gateway.js";
import { runProgram } from "../run-program.js";
import { builtPath } from "./built-path.js";

/** What a built gateway's `server.mjs` runs: `sennit gateway`, by default on the folder's files. */
export function main(): Promise<void> {
  const supergraph = ["--supergraph", builtPath("supergraph.graphql")];
  const config = ["--config", builtPath("gateway.yaml")];
  // Of a flag that is given twice, the last counts.
  const args = ["gateway", ...supergraph, ...config, ...process.argv.slice(2)];
  return runProgram(new Command("sennit"), register, args);
}
