import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("build")
    .description("write a subgraph, or a graph's gateway, as a folder that runs with node alone")
    .argument("[dir]", "the folder that holds subgraph.yaml or supergraph.yaml", ".")
    .option("--output <folder>", "the folder to write (default: dist, in that folder)")
    .action(async (location: string, { output }: { output?: string }) => {
      const { runBuild } = await import("./build/run-build.js");
      await runBuild(location, output);
    });
}
