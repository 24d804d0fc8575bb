/** About the bytes for each field or argument, each type, and each use of a directive. */
const BYTES: Readonly<Record<string, number>> = { ":": 900, "{": 2400, "@": 100 };
/** Descriptions, comments and directives' arguments match whole, so their colons do not count. */
const PART = /"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|#.*|@\w+(?:\([^)]*\))?|[:{]/g;

/** About the memory that a supergraph takes once it is loaded, judged from its text. */
export function estimateMemory(sdl: string): number {
  let bytes = 2 * sdl.length;
  for (const { index } of sdl.matchAll(PART)) bytes += BYTES[sdl.charAt(index)] ?? 0;
  return bytes;
}
