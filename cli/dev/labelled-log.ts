import { styleText } from "node:util";
import { isJsonObject, jsonIn } from "../../common/json.js";
import { createLogger, type Logger, type LogLevel } from "../../common/logger.js";

const COLOURS = ["cyan", "magenta", "green", "yellow", "blue"] as const;

/** One log on standard error, each line led by the name of the part that it comes from. */
export class LabelledLog {
  private readonly labels = new Set(["dev", "compose", "gateway"]);

  /** Lines stay aligned if their labels are known ahead. */
  expect(labels: Iterable<string>): void {
    for (const label of labels) this.labels.add(label);
  }

  write(label: string, text: string): void {
    const labels = [...this.labels.add(label)];
    const plain = `${label.padEnd(Math.max(...labels.map(({ length }) => length)))} |`;
    const colour = COLOURS[labels.indexOf(label) % COLOURS.length] ?? "cyan";
    const prefix =
      process.stderr.isTTY && process.stderr.hasColors() ? styleText(colour, plain) : plain;
    process.stderr.write(`${text.replace(/^/gm, () => `${prefix} `)}\n`);
  }

  /** A line of a server's output. One from a JSON log is put in words. */
  output(label: string, line: string): void {
    this.write(label, inWords(line) ?? line);
  }

  logger(label: string, level: LogLevel): Logger {
    return createLogger(level, { write: (line) => this.output(label, line.trimEnd()) });
  }
}

function inWords(line: string): string | undefined {
  const entry = line.startsWith("{") ? jsonIn(line) : undefined;
  if (!isJsonObject(entry) || typeof entry.level !== "string" || !("time" in entry))
    return undefined;
  const { level, time: _time, msg = "", err, ...fields } = entry;
  const words = [
    ...(level === "info" ? [] : [`${level}:`]),
    msg,
    ...Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`),
  ].join(" ");
  if (err === undefined) return words;
  return `${words}\n${isJsonObject(err) && err.stack ? err.stack : JSON.stringify(err)}`;
}
