import { composeSubgraphs } from "../../composition/compose-subgraphs.js";

const SUBGRAPHS = 50;

/** A supergraph in which each entity type has fields in two of 50 subgraphs. */
export function largeSupergraph(typeCount: number) {
  const sdl = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9", import: [])
    type Query { a: Int }`;
  const specs = composeSubgraphs([{ name: "s0", sdl, url: "http://127.0.0.1:1" }]).replace(
    /^(enum join__Graph|type Query)[^}]*}/gm,
    "",
  );
  const times = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => line(index)).join("\n");
  const graph = (index: number) => `graph: S${index % SUBGRAPHS}`;
  return `${specs}
enum join__Graph {
${times(SUBGRAPHS, (n) => `  S${n} @join__graph(name: "s${n}", url: "http://127.0.0.1:1/${n}")`)}
}
type Query ${times(SUBGRAPHS, (n) => `@join__type(${graph(n)})`)} {
${times(typeCount, (n) => `  t${n}(id: ID!): T${n} @join__field(${graph(n)})`)}
}
${times(
  typeCount,
  (n) => `type T${n}
  @join__type(${graph(n)}, key: "id")
  @join__type(${graph(n + 1)}, key: "id")
{
  id: ID!
  name: String @join__field(${graph(n)})
  size${n}: Int @join__field(${graph(n)})
  next: T${(n + 1) % typeCount} @join__field(${graph(n + 1)})
  tags(first: Int = 10): [String!] @join__field(${graph(n + 1)})
}`,
)}`;
}
