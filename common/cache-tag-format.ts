/** A `@cacheTag` format in parts: text, and for each `{$key.a.b}` the path `["$key", "a", "b"]`. */
export type TagFormat = readonly (string | readonly string[])[];

const PLACEHOLDER = /^\{\s*(\$(?:args|key)(?:\s*\.\s*[A-Za-z_]\w*)+)\s*\}$/;

/** Undefined if a brace opens anything but a path from `$args` or `$key`. */
export function parseTagFormat(format: string): TagFormat | undefined {
  const parts: (string | string[])[] = [];
  for (const [part] of format.matchAll(/\{[^}]*\}?|[^{]+/g)) {
    const path = PLACEHOLDER.exec(part)?.[1];
    if (path) parts.push(path.split(/\s*\.\s*/));
    else if (part.startsWith("{")) return undefined;
    else parts.push(part);
  }
  return parts;
}
