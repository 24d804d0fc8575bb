import { resolve } from "node:path";
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { isUsersFile } from "./own-code.js";

interface SourceMap {
  readonly sources: readonly string[];
  readonly sourcesContent: readonly (string | null)[];
  readonly mappings: string;
}

/** Keeps all about the user's code. Of libraries, which would be most of a build, it keeps the lines. */
export function slimSourceMap(text: string, folder: string): string {
  const map: SourceMap = JSON.parse(text);
  const isUsers = map.sources.map((source) => isUsersFile(resolve(folder, source)));
  const isNeeded = (
    [, source = 0, line]: SourceMapSegment,
    index: number,
    all: SourceMapSegment[],
  ): boolean => {
    const [, sourceBefore, lineBefore] = all[index - 1] ?? [];
    return isUsers[source] || source !== sourceBefore || line !== lineBefore;
  };
  return JSON.stringify({
    ...map,
    sourcesContent: map.sourcesContent.map((content, index) => (isUsers[index] ? content : null)),
    mappings: encode(decode(map.mappings).map((segments) => segments.filter(isNeeded))),
  });
}
