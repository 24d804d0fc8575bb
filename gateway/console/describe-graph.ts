import { print, type SelectionSetNode } from "graphql";
import { fingerprint } from "../policies/fingerprint.js";
import type { Graph } from "../request/graph.js";
import { printApiSchema } from "../supergraph/print-api-schema.js";
import type { CompositeType, FieldSource, TypeField } from "../supergraph/supergraph.js";
import type { SubgraphSettings } from "../upstream/subgraph-settings.js";
import type { FieldModel, GraphModel, TypeModel } from "./api.js";

/** The supergraph as the page shows it. */
export function describeGraph({ supergraph, clients }: Graph): GraphModel {
  const types = [...supergraph.types.values()].filter(
    ({ name, subgraphs }) => subgraphs.size > 0 && !name.startsWith("__"),
  );
  return {
    version: fingerprint(supergraph.sdl),
    sdl: printApiSchema(supergraph.apiSchema),
    subgraphs: supergraph.subgraphs
      .map(({ name }) => ({ name, url: addressOf(clients.get(name).settings) }))
      .sort(byName),
    types: types.map(describeType).sort(byName),
  };

  function describeType(type: CompositeType): TypeModel {
    const inApi = supergraph.apiSchema.getType(type.name);
    const apiFields = inApi && "getFields" in inApi ? inApi.getFields() : {};
    const fields = [...type.fields.values()].filter(({ name }) => !name.startsWith("__"));
    return {
      name: type.name,
      kind: type.kind,
      description: type.definition.description ?? undefined,
      accessible: type.accessible,
      subgraphs: subgraphsOf(type),
      keys: type.keys.map(({ subgraph, fields, resolvable }) => ({
        subgraph: subgraph.name,
        fields: oneLine(fields),
        resolvable,
      })),
      fields: fields.map((field) => describeField(field, field.name in apiFields)),
      members: type.kind === "object" ? [] : type.possibleTypes.map(({ name }) => name),
    };
  }
}

/** Composition gives `Query` to every subgraph, also to one that has no field of it. */
function subgraphsOf({ subgraphs, rootOf, fields }: CompositeType): string[] {
  const sources = [...fields.values()].flatMap((field) => field.sources);
  return [...subgraphs]
    .filter((subgraph) => !rootOf || sources.some((source) => source.subgraph === subgraph))
    .map(({ name }) => name);
}

function describeField(field: TypeField, accessible: boolean): FieldModel {
  return {
    name: field.name,
    type: String(field.definition.type),
    target: field.target?.name,
    accessible,
    resolvers: field.sources
      .filter(({ external }) => !external)
      .map((source) => ({ subgraph: source.subgraph.name, notes: notesOn(source) })),
  };
}

function notesOn({ requires, provides, label }: FieldSource): string[] {
  return [
    requires && `requires ${oneLine(requires)}`,
    provides && `provides ${oneLine(provides)}`,
    label && `while ${label.name} is ${label.on ? "on" : "off"}`,
  ].flatMap((note) => note ?? []);
}

function oneLine({ selections }: SelectionSetNode): string {
  return selections.map((selection) => print(selection).replace(/\s*\n\s*/g, " ")).join(" ");
}

/** A password or a key may stand in the URL's user or query. */
function addressOf({ url, server }: SubgraphSettings): string {
  if (server) return "In this process";
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name.localeCompare(b.name, "en", { numeric: true });
}
