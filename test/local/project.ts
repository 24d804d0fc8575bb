import { join } from "node:path";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { LINK } from "../composition/project.js";
import { folderWith } from "../support/folder.js";

const SDL = {
  books: `${LINK}type Query { book: Book pid: Int }\ntype Book @key(fields: "id") { id: ID! title: String }\n`,
  stock: `${LINK}type Book @key(fields: "id") { id: ID! shelf: String }\n`,
};

/** Notes what happens to it in `EVENTS_FILE`, and is not ready while that says so. */
const LIFECYCLE = `import { appendFileSync, readFileSync } from "node:fs";
const { EVENTS_FILE = "", LABEL } = process.env;
export const start = () => appendFileSync(EVENTS_FILE, \`start \${LABEL}\\n\`);
export const stop = () => appendFileSync(EVENTS_FILE, \`stop \${LABEL}\\n\`);
export const ready = () => !readFileSync(EVENTS_FILE, "utf8").includes(\`sick \${LABEL}\`);
`;

const settings = (name: string, events: string) =>
  `  ${name}:\n    local: ../${name}\n    env: { LABEL: of ${name}, EVENTS_FILE: "${events}" }\n`;

export const SUPERGRAPH = composeSubgraphs(
  Object.entries(SDL).map(([name, sdl]) => ({ name, sdl, url: "" })),
);

/** Two kit folders that read the same variable, and a gateway.yaml in a folder beside them. */
export function project(changes: Record<string, string> = {}) {
  const events = join(folderWith({ events: "" }), "events");
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "gateway/gateway.yaml": `subgraphs:\n${settings("books", events)}${settings("stock", events)}`,
    "gateway/supergraph.graphql": SUPERGRAPH,
    "books/subgraph.yaml": "lifecycle: lifecycle.js",
    "books/schema.graphql": SDL.books,
    "books/lifecycle.js": LIFECYCLE,
    "books/resolvers.ts": `const title: string | undefined = process.env.LABEL;
      export const resolvers = {
        Query: { book: () => ({ id: "1", title }), pid: () => process.pid },
        Entity: { findBookById: ({ id }) => ({ id, title }) },
      };`,
    "stock/subgraph.yaml": "lifecycle: lifecycle.js\nserver: { admin: { port: 1 }, metrics: true }",
    "stock/schema.graphql": SDL.stock,
    "stock/lifecycle.js": LIFECYCLE,
    "stock/resolvers.ts": `const shelf = process.env.LABEL;
      export const resolvers = { Entity: { findBookById: ({ id }) => ({ id, shelf }) } };`,
    ...changes,
  });
  return { folder, events, config: join(folder, "gateway/gateway.yaml"), SDL };
}

export const BOOK = "{ book { title shelf } }";
export const THE_BOOK = { data: { book: { title: "of books", shelf: "of stock" } } };
