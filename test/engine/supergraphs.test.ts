import { composeServices } from "@theguild/federation-composition";
import { parse } from "graphql";
import { expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { describePlan } from "../../gateway/planner/describe-plan.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";

const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.8",
  import: ["@key", "@external", "@requires", "@interfaceObject", "@inaccessible", "@override"])`;

const subgraphs = Object.entries({
  media: `type Query { latest: Media secret: Int @inaccessible count: Int }
    interface Media @key(fields: "id") { id: ID! title: String }
    type Book implements Media @key(fields: "id") { id: ID! title: String }`,
  posters: `type Query { featured: Media count: Int @override(from: "media", label: "new") }
    type Media @key(fields: "id") @interfaceObject {
    id: ID! title: String @external poster: String @requires(fields: "title") }`,
}).map(([name, sdl]) => ({ name, url: `http://${name}`, sdl: `${LINK} ${sdl}` }));
const byApollo = composeSubgraphs(subgraphs);
const services = subgraphs.map(({ sdl, ...rest }) => ({ ...rest, typeDefs: parse(sdl) }));
const byTheGuild = composeServices(services).supergraphSdl!;

function route(sdl: string, query: string, labels: string[] = []) {
  const engine = new Engine(loadSupergraph(sdl));
  const plan = engine.plan(engine.read(query), { variables: {}, labels: new Set(labels) });
  return describePlan(plan).fetches.map(({ subgraph }) => subgraph);
}

it("asks no interface object for a field that The Guild's composer does not mark as external", () => {
  for (const sdl of [byApollo, byTheGuild]) {
    expect(route(sdl, "{ featured { poster } }")).toEqual(["posters", "media", "posters"]);
  }
});

it("follows a root field's label, which The Guild's composer writes on one side only", () => {
  for (const sdl of [byApollo, byTheGuild]) {
    expect([route(sdl, "{ count }"), route(sdl, "{ count }", ["new"])]).toEqual([
      ["media"],
      ["posters"],
    ]);
  }
});

it("finds the specs by their URLs, whatever they are called", () => {
  const renamed = byApollo
    .replaceAll("join__", "glue__")
    .replace(/(join\/v[\d.]+")/, '$1, as: "glue"')
    .replaceAll("@inaccessible", "@hidden")
    .replace(/(inaccessible\/v[\d.]+")/, '$1, as: "hidden"');
  expect(route(renamed, "{ latest { poster } }")).toEqual(["media", "posters"]);
  expect(() => route(renamed, "{ secret }")).toThrow('Cannot query field "secret"');
});

it.each(["SECURITY", "EXECUTION"])("refuses a %s feature that it does not have", (purpose) => {
  const link = `schema @link(url: "https://example.com/vault/v1.0", for: ${purpose})`;
  expect(() => loadSupergraph(byApollo.replace(/^schema/m, link))).toThrow("vault");
});

it("offers clients no directive that a subgraph may lack or would stream for", () => {
  const link = '@link(url: "https://example.com/text/v1.0", import: ["@trim"])';
  const sdl = `${byApollo.replace(/^schema/m, `schema ${link}`)}
    enum text__Side { LEFT RIGHT }
    directive @trim(side: text__Side) on FIELD | FIELD_DEFINITION
    directive @text on FIELD directive @text__pad on FIELD
    directive @stream on FIELD directive @upper on FIELD`;
  expect(route(sdl, "{ count @upper }")).toEqual(["media"]);
  for (const name of ["trim", "text", "text__pad", "stream"]) {
    expect(() => route(sdl, `{ count @${name} }`)).toThrow(`Unknown directive "@${name}"`);
  }
});

it("says that a subgraph's schema is no supergraph", () => {
  expect(() => loadSupergraph("type Query { a: Int }", "a.graphql")).toThrow(
    /^a\.graphql.*This is not a supergraph/,
  );
});

it("plans on join v0.1, with its owners and its unlisted external fields", () => {
  const sdl = `
    schema @core(feature: "https://specs.apollo.dev/core/v0.2")
      @core(feature: "https://specs.apollo.dev/join/v0.1", for: EXECUTION) { query: Query }
    directive @core(feature: String!, as: String, for: core__Purpose) repeatable on SCHEMA
    directive @join__field(graph: join__Graph, requires: join__FieldSet, provides: join__FieldSet) on FIELD_DEFINITION
    directive @join__graph(name: String!, url: String!) on ENUM_VALUE
    directive @join__owner(graph: join__Graph!) on OBJECT | INTERFACE
    directive @join__type(graph: join__Graph!, key: join__FieldSet) repeatable on OBJECT | INTERFACE
    enum core__Purpose { EXECUTION SECURITY }
    scalar join__FieldSet
    enum join__Graph { USERS @join__graph(name: "users", url: "http://u") POSTS @join__graph(name: "posts", url: "http://p") }
    type Query { post: Post @join__field(graph: POSTS) }
    type Post { title: String author: User @join__field(provides: "name") }
    type User @join__owner(graph: USERS) @join__type(graph: USERS, key: "id") @join__type(graph: POSTS, key: "id") {
      id: ID! @join__field(graph: USERS) name: String @join__field(graph: USERS) age: Int @join__field(graph: USERS) }`;
  expect(route(sdl, "{ post { title author { id name } } }")).toEqual(["posts"]);
  expect(route(sdl, "{ post { author { age } } }")).toEqual(["posts", "users"]);
});
