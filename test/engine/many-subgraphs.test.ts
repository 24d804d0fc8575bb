import { expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n)).join(" ");

const sdl = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: [])
  type Query { a: Int }`;
const SPECS = composeSubgraphs([{ name: "s0", sdl, url: "s0" }]).replace(
  /^(enum join__Graph|type Query)[^}]*}/gm,
  "",
);

/** Every subgraph has `node`, `next` and `settings`, and a field of its own on each type. */
function planOver(count: number, query: string) {
  const inAll = (key = "") => times(count, (n) => `@join__type(graph: S${n} ${key})`);
  const own = times(count, (n) => `f${n}: Int @join__field(graph: S${n})`);
  const supergraph = loadSupergraph(`${SPECS}
    enum join__Graph { ${times(count, (n) => `S${n} @join__graph(name: "s${n}", url: "s${n}")`)} }
    type Query ${inAll()} { node: Node, settings: Settings, last: Int @join__field(graph: S${count - 1}) }
    type Node ${inAll('key: "id"')} { id: ID!, next: Node, ${own} }
    type Settings ${inAll()} { ${own} }`);
  const engine = new Engine(supergraph);
  const { fetches, memory } = engine.plan(engine.read(query), { variables: {} });
  return { asked: fetches.map(({ subgraph }) => subgraph.name), fetches, bytes: memory.bytes };
}

const everyField = (count: number) => times(count, (n) => `f${n}`);

it("takes work in proportion to the subgraphs that share an entity", () => {
  const plan = (count: number) => planOver(count, `{ node { next { ${everyField(count)} } } }`);
  const [few, many] = [plan(100), plan(400)];
  expect(many.bytes).toBeLessThan(4.5 * few.bytes);
  expect(new Set(many.asked).size).toBe(400);
  expect(many.fetches.map(({ after }) => after)).toEqual([[], ...Array(399).fill([0])]);
});

it("finds among hundreds the one subgraph that has a whole operation", () => {
  expect(planOver(200, "{ node { next { next { id f137 } } } }").asked).toEqual(["s137"]);
});

it("asks for a field that hundreds share where another has to go anyway", () => {
  const { asked } = planOver(200, "{ node { id } last }");
  expect(asked).toEqual(["s199"]);
});

it("asks every subgraph for a shared parent that has no key", () => {
  const { asked } = planOver(60, `{ settings { ${everyField(60)} } }`);
  expect(new Set(asked).size).toBe(60);
});
