import { readFixture } from "../../fixtures/read-fixture.js";
import type { Graph, Row } from "./workload.js";

const PROSE = "The gauge by the old bridge rose through the night, and fell again by noon. ".repeat(
  4,
);

/** Spreads small numbers over 32 bits, so that values differ in length as real ones do. */
const scatter = (seed: number): number => Math.imul(seed + 1, 0x9e3779b1) >>> 0;
const float = (seed: number): number => scatter(seed) / 4_294_967;
const int = (seed: number): number => scatter(seed) >> (seed % 24);
const text = (seed: number): string => PROSE.substr(seed % 76, 180 + (scatter(seed) % 40));

/** Makes each item from a seed of its own. */
function listOf<Item>(length: number, item: (seed: number) => Item): (row: Row) => Item[] {
  return ({ id }) => Array.from({ length }, (_, i) => item(Number(id) * length + i + 1));
}

const RESOLVERS: Record<string, (row: Row) => unknown> = {
  "Query.folders": () => listOf(8, (id) => ({ id }))({ id: 1 }),
  "Folder.folders": listOf(6, (id) => ({ id })),
  "Folder.readings": listOf(50, float),
  "Folder.counts": listOf(50, int),
  "Folder.notes": listOf(5, text),
  "Folder.files": listOf(7, (seed) => ({
    size: seed,
    score: (seed % 100) / 10,
    shared: seed % 3 === 0,
    summary: text(seed),
  })),
};

export function bulkFile(name: string): string {
  return readFixture(`bulk/${name}`);
}

/** One subgraph, whose answer has 2,072 folders four deep and 14,504 files: 8.6 MB. */
export const BULK: Graph = {
  name: "bulk",
  subgraphs: [{ name: "archive", sdl: bulkFile("archive") }],
  resolve(row, _args, _context, { parentType, fieldName }): unknown {
    const resolver = RESOLVERS[`${parentType.name}.${fieldName}`];
    return resolver ? resolver(row) : row[fieldName];
  },
};
