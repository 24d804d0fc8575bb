import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { LINK } from "../composition/project.js";
import { startSennit } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

const entry = (name: string) =>
  `  ${name}:\n    routing_url: http://127.0.0.1:0/graphql\n    schema: { file: ${name}/generated/schema.graphql }\n`;

/** Two kit subgraphs. Each tells its process id, and one imports a module outside its folder. */
export const FILES = {
  "package.json": '{ "type": "module" }',
  "supergraph.yaml": `subgraphs:\n${entry("books")}${entry("stock")}`,
  "shared/title.ts": 'export const title: string = "Dune";\n',
  "books/subgraph.yaml": "",
  "books/schema.graphql": `${LINK}type Query { book: Book booksPid: Int }\ntype Book @key(fields: "id") { id: ID! title: String }\n`,
  "books/resolvers.ts": `import { title } from "../shared/title.js";
export const resolvers = {
  Query: { book: () => ({ id: "1", title, year: 1965 }), booksPid: () => process.pid },
  Entity: { findBookById: ({ id }) => ({ id, title }) },
};
`,
  "stock/subgraph.yaml": "",
  "stock/schema.graphql": `${LINK}type Query { stockPid: Int hang: Int }\ntype Book @key(fields: "id") { id: ID! copies: Int }\n`,
  "stock/resolvers.ts": `import { writeSync } from "node:fs";
export const resolvers = {
  Query: { stockPid: () => process.pid, hang: () => { writeSync(1, "Hanging.\\n"); for (;;); } },
  Entity: { findBookById: ({ id }) => ({ id, copies: 3 }) },
};
`,
};

export function startDev(
  files: Record<string, string> = FILES,
  { flags = [] as string[], env = {} } = {},
) {
  const folder = folderWith(files);
  const dev = startSennit(["dev", "--port", "0", ...flags], { cwd: folder, env });
  /** Changes a file, and resolves once the log has gone on to say `pattern`. */
  const edit = async (file: string, from: string, to: string, pattern: RegExp) => {
    const seen = dev.output.stderr.length;
    const text = readFileSync(join(folder, file), "utf8");
    if (!text.includes(from)) throw new Error(`${file} has no ${from}`);
    writeFileSync(join(folder, file), text.replace(from, to));
    return eventually(() => {
      const log = dev.output.stderr.slice(seen);
      if (!pattern.test(log)) throw new Error(`Expected ${pattern} in:\n${log}`);
      return log;
    });
  };
  const url = async () => (await dev.printed(/The gateway is at (\S+)\n/))[1]!;
  return { ...dev, folder, edit, url };
}

export async function ask(url: string, query: string): Promise<any> {
  const headers = { "content-type": "application/json" };
  return (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })).json();
}

export async function listen(handler?: Parameters<typeof createServer>[1]) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return (server.address() as any).port as number;
}

export function eventually<Value>(check: () => Value | Promise<Value>) {
  return vi.waitFor(check, { timeout: 40_000 });
}

/** An orphan that has ended stays a zombie wherever process 1 reaps none, as in many containers. */
export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
