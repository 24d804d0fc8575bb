import { type Graph, UNIQUE } from "./workload.js";

const SUBGRAPHS = 7;
/** How many subgraphs have each field. */
const SOURCES = 4;
const DEPTH = 4;
const WIDTH = 4;

/** So many of the numbers below `SUBGRAPHS`, counting up from `first` and starting over at the end. */
function inTurn(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => (first + i) % SUBGRAPHS);
}

function subgraphSdl(s: number): string {
  const fields = inTurn(s, SOURCES).map(
    (n) => `link${n}: Node @shareable leaf${n}: String @shareable`,
  );
  return `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])
    ${s === 0 ? "type Query { node: Node }" : ""}
    type Node @key(fields: "id") { id: ID! ${fields.join(" ")} }`;
}

/** Seven subgraphs share one entity, which has seven links to its own type and seven leaves. */
export const ROUTES: Graph = {
  name: "routes",
  subgraphs: inTurn(0, SUBGRAPHS).map((s) => ({ name: `s${s}`, sdl: subgraphSdl(s) })),
  resolve(row, _args, _context, { fieldName }): unknown {
    if (fieldName === "node") return { id: "n" };
    if (fieldName === "id") return row.id;
    const number = fieldName.slice(-1);
    return fieldName.startsWith("link") ? { id: `${row.id}${number}` } : `${row.id}.${number}`;
  },
};

/** Every other field from `first` on, so that no subgraph has them all. */
function selection(first: number, depth: number): string {
  const numbers = Array.from({ length: WIDTH }, (_, i) => (first + 2 * i) % SUBGRAPHS);
  const fields = numbers.map((n, i) =>
    depth === 0 ? `leaf${n}` : `link${n} { ${selection(n + i + 1, depth - 1)} }`,
  );
  return fields.join(" ");
}

/** Four links deep and four wide, with four leaves at each end. Its alias makes it a new one. */
export const ROUTES_QUERY = `query Routes { node { ${UNIQUE}: id ${selection(0, DEPTH)} } }`;
