/** Comments, quoted names and texts, words, and single characters. */
const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|"(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\n|\S/g;

/**
 * SQLite has no comments on its objects, but keeps those in a `create table`. One belongs to the
 * column on its line, or else to the next. One on the line of the opening bracket is the table's.
 *
 * @returns The table's comment, and then one for each column and constraint.
 */
export function commentsIn(definition: string): (string | null)[] {
  const comments: string[][] = [[]];
  let waiting: string[] = [];
  let [depth, isBetween, isOnOwnLine] = [0, false, false];
  for (const [token] of definition.matchAll(TOKEN)) {
    if (token === "\n") isOnOwnLine = true;
    else if (token.startsWith("--") || token.startsWith("/*")) {
      const text = token.startsWith("--")
        ? token.replace(/^-+/, "")
        : token.replace(/^\/\*+|\*+\/$/g, "");
      (isBetween && isOnOwnLine ? waiting : comments.at(-1))?.push(text.trim());
    } else {
      if (isBetween) {
        comments.push(waiting);
        waiting = [];
      }
      if (token === "(") depth++;
      if (token === ")" && --depth === 0) break;
      isBetween = depth === 1 && (token === "," || token === "(");
      isOnOwnLine = false;
    }
  }
  return comments.map((lines) => lines.join("\n").trim() || null);
}
