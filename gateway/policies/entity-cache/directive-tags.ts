import {
  type FieldNode,
  type GraphQLEnumType,
  getArgumentValues,
  getNamedType,
  Kind,
} from "graphql";
import { directiveUses, type SchemaElement } from "../../../common/applied-directives.js";
import { parseTagFormat, type TagFormat } from "../../../common/cache-tag-format.js";
import { isJsonObject, RawNumber, stringifyJson } from "../../../common/json.js";
import type { Supergraph } from "../../supergraph/supergraph.js";

/** Undefined stands for a format that cannot be read. */
type Formats = readonly (TagFormat | undefined)[];

/** Undefined stands for a tag that cannot be made. What lacks one of its tags must not be stored. */
export type Tags = (string | undefined)[];

/** The tags that one subgraph's `@cacheTag` directives give. */
export class DirectiveTags {
  private readonly ofTypes = new Map<string, Formats>();
  private readonly ofRootFields = new Map<string, Formats>();

  constructor(
    private readonly supergraph: Supergraph,
    subgraph: string,
  ) {
    const { schema, types } = supergraph;
    const formatsOn = formatReader(supergraph, subgraph);
    const read = (into: Map<string, Formats>, element: SchemaElement & { name: string }): void => {
      const formats = formatsOn(element);
      if (formats.length > 0) into.set(element.name, formats);
    };
    for (const { definition } of types.values()) read(this.ofTypes, definition);
    for (const field of Object.values(schema.getQueryType()?.getFields() ?? {})) {
      read(this.ofRootFields, field);
    }
  }

  get taggedRootFields(): string[] {
    return [...this.ofRootFields.keys()];
  }

  isTagged(rootField: string): boolean {
    return this.ofRootFields.has(rootField);
  }

  ofEntity(type: string, $key: unknown): Tags {
    return this.ofTypes.get(type)?.map((format) => fill(format, { $key }, undefined)) ?? [];
  }

  /** Without the tags that every entity of the type has. */
  ofEntityAlone(type: string, $key: unknown): string[] {
    const formats = this.ofTypes.get(type)?.filter((format) => format?.some(Array.isArray)) ?? [];
    return formats.flatMap((format) => fill(format, { $key }, undefined) ?? []);
  }

  ofRootField(node: FieldNode, variables: Record<string, unknown>): Tags {
    const formats = this.ofRootFields.get(node.name.value);
    const field = this.supergraph.schema.getQueryType()?.getFields()[node.name.value];
    if (!formats || !field) return [];
    try {
      const $args = { ...getArgumentValues(field, node, variables) };
      for (const { name, value } of node.arguments ?? []) {
        // A custom scalar's integer may have more digits than a double.
        if (value.kind === Kind.INT) $args[name.value] = value.value;
      }
      return formats.map((format) => fill(format, { $args }, ""));
    } catch {
      return [undefined];
    }
  }
}

/** A supergraph keeps the directive as `@join__directive(graphs:, name:, args:)`. */
function formatReader(
  { schema, subgraphs, directiveName }: Supergraph,
  subgraph: string,
): (element: SchemaElement) => Formats {
  const join = schema.getDirective(directiveName("join", "directive") ?? "");
  const graphs = getNamedType(join?.args.find(({ name }) => name === "graphs")?.type);
  const index = subgraphs.findIndex(({ name }) => name === subgraph);
  const graph = (graphs as GraphQLEnumType | undefined)?.getValues()[index]?.name;
  return (element) =>
    directiveUses(element, join?.name)
      .filter(({ name }) => name === "federation__cacheTag" || name === "cacheTag")
      .filter((use) => [use.graphs].flat().includes(graph))
      .map(({ args }) => parseTagFormat(String(Object(args).format)));
}

/** @param absent The text for a value that is not there. Null is always empty, as for Apollo. */
function fill(
  format: TagFormat | undefined,
  scope: Record<string, unknown>,
  absent: string | undefined,
): string | undefined {
  const parts = format?.map((part) => {
    if (typeof part === "string") return part;
    if (!Object.hasOwn(scope, part[0] ?? "")) return undefined;
    const value = part.reduce(memberOf, scope);
    return value === undefined ? absent : textOf(value);
  });
  return parts?.includes(undefined) ? undefined : parts?.join("");
}

function memberOf(value: unknown, name: string): unknown {
  if (value === null || Array.isArray(value)) return value;
  return isJsonObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
}

function textOf(value: unknown): string | undefined {
  if (value === null || typeof value === "string") return value ?? "";
  return typeof value !== "object" || value instanceof RawNumber ? stringifyJson(value) : undefined;
}
