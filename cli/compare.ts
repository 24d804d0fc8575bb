import { type Command, InvalidArgumentError } from "commander";
import { validateHeaderName, validateHeaderValue } from "../common/node-http.js";
import type { CompareFlags } from "./compare/run-compare.js";
import { wholeNumber } from "./whole-number.js";

export function register(program: Command): void {
  program
    .command("compare")
    .description("send the same queries to two GraphQL endpoints, and print how the answers differ")
    .argument("<old-url>", "the endpoint that clients use today", httpUrl)
    .argument("<new-url>", "the endpoint that is to replace it", httpUrl)
    .argument("<file...>", ".graphql files, manifests, or requests as .json or .jsonl")
    .option("--header <line>", 'send "Name: value" to both. May be repeated', addHeader)
    .option("--concurrency <count>", "how many queries run at once", wholeNumber(1, 256), 4)
    .action(async (oldUrl: string, newUrl: string, files: string[], flags: CompareFlags) => {
      const { runCompare } = await import("./compare/run-compare.js");
      if (!(await runCompare([oldUrl, newUrl], files, flags))) process.exitCode = 1;
    });
}

function httpUrl(text: string): string {
  if (/^https?:/i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError("Use a URL such as http://127.0.0.1:4000/graphql.");
}

function addHeader(line: string, earlier: CompareFlags["header"]): CompareFlags["header"] {
  const [, name = "", value = ""] = /^([^:]*):\s*(.*)$/s.exec(line) ?? [];
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new InvalidArgumentError('Write it as "Name: value".');
  }
  return { ...earlier, [name.toLowerCase()]: value };
}
