import type { ReactNode } from "react";

const TOKEN =
  /(?<value>"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|…|(?<!\w)-?\d[\w.+-]*)|(?<variable>[$@]\w+)|(?<keyword>^(?:query|mutation|subscription|fragment|schema|type|interface|union|enum|input|scalar|directive)\b|\.\.\.(?: on\b)?)|(?<punctuation>[{}()[\]:!,=]+)/gm;

/** Printed GraphQL, coloured. It may have been cut short, so it is not parsed. */
export function Code({ text }: { text: string }): ReactNode {
  const parts: ReactNode[] = [];
  let done = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
    parts.push(
      text.slice(done, index),
      <span key={index} className={Object.keys(groups).find((kind) => groups[kind])}>
        {token}
      </span>,
    );
    done = index + token.length;
  }
  return (
    <pre className="code">
      {parts}
      {text.slice(done)}
    </pre>
  );
}
