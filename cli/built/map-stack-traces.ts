// Makes a built server's stack traces name source files. Node does that only with a flag, and then
// reads the map at the start; here it is read when a trace is first needed.
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { builtPath } from "./built-path.js";

const bundle = import.meta.url;
const format = Error.prepareStackTrace;
let map: SourceMap | null | undefined;

function readMap(): SourceMap | null {
  try {
    return new SourceMap(JSON.parse(readFileSync(new URL(`${bundle}.map`), "utf8")));
  } catch {
    // A deployment may leave the map out.
    return null;
  }
}

function withSource(frame: string): string {
  const [before = "", place = ""] = frame.split(`${bundle}:`);
  const [, line, column, after] = /^(\d+):(\d+)(.*)$/.exec(place) ?? [];
  if (line === undefined) return frame;
  if (map === undefined) map = readMap();
  const origin = map?.findOrigin(Number(line), Number(column)) ?? {};
  if (!("fileName" in origin)) return frame;
  const { fileName, lineNumber, columnNumber } = origin as Record<string, string>;
  return `${before}${builtPath(decodeURI(`${fileName}`))}:${lineNumber}:${columnNumber}${after}`;
}

if (format && !process.sourceMapsEnabled) {
  Error.prepareStackTrace = (error, frames) =>
    String(format(error, frames)).split("\n").map(withSource).join("\n");
}
