import { type Command, CommanderError } from "commander";
import { InputError } from "../common/problem.js";

const EXIT_FAULTY_INPUT = 1;
const EXIT_WRONG_USAGE = 2;

/** Runs a command line, and turns a fault in it or in the user's files into the exit status. */
export async function runProgram(
  program: Command,
  define: (program: Command) => void,
  args: readonly string[] = process.argv.slice(2),
): Promise<void> {
  // Set first, since a command takes over these settings when it is added.
  define(program.showHelpAfterError("Run with --help for usage.").exitOverride());
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_WRONG_USAGE;
    } else if (error instanceof InputError) {
      console.error(error.message);
      process.exitCode = EXIT_FAULTY_INPUT;
    } else {
      throw error;
    }
  }
}
