import { statSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../common/problem.js";
import { writeWhole } from "../common/write-whole.js";
import type { PullLimits } from "../subgraph-kit/sources/sql/pull/choose-tables.js";

export function register(program: Command): void {
  const db = program.command("db").description("plan, change or read a subgraph's database");
  const command = (name: string, description: string): Command =>
    db
      .command(name)
      .description(description)
      .argument("[dir]", "the folder that holds subgraph.yaml", ".");

  command("plan", "print the DDL that the schema needs").action((folder: string) =>
    change(folder, false),
  );
  command("apply", "run that DDL in one transaction").action((folder: string) =>
    change(folder, true),
  );
  command("pull", "write an annotated schema for the database")
    .option("--output <file>", "a new file to write (default: standard output)")
    .option("--schema <name>", "read only this schema (repeatable, and * is a wildcard)", names)
    .option("--table <name>", "read only this table or schema.table (the same)", names)
    .option("--exclude <name>", "leave out this table or schema.table (the same)", names)
    .action(pull);
}

function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

async function change(folder: string, apply: boolean): Promise<void> {
  const { migrate } = await import("../subgraph-kit/sources/sql/migrate/migrate.js");
  const { statements, notes } = await migrate(folder, { apply });
  for (const statement of statements) console.log(`${statement};`);
  for (const note of notes) console.error(note);
  if (statements.length === 0) console.error("There is nothing to add to the database.");
  else if (apply) console.error("Applied.");
}

async function pull(
  folder: string,
  { output, ...limits }: PullLimits & { output?: string },
): Promise<void> {
  if (output && statSync(output, { throwIfNoEntry: false })?.size) {
    const message = "This exists, so it is not replaced. Pull into another file, and compare.";
    throw new InputError({ message, place: { file: output } });
  }
  const { pullFolder } = await import("../subgraph-kit/sources/sql/pull/pull-subgraph.js");
  const { sdl, notes } = await pullFolder(folder, limits);
  if (output) await writeWhole(output, sdl);
  else process.stdout.write(sdl);
  for (const note of notes) console.error(note);
}
