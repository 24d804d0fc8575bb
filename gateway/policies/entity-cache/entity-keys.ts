import {
  type GraphQLNamedType,
  type GraphQLSchema,
  isInterfaceType,
  isObjectType,
  Kind,
  parse,
  type SelectionSetNode,
} from "graphql";
import { directiveUses } from "../../../common/applied-directives.js";
import { isJsonObject, stringifyJson } from "../../../common/json.js";
import type { Supergraph } from "../../supergraph/supergraph.js";

/** A supergraph's entity types, and their keys. */
export class EntityKeys {
  private readonly schema: GraphQLSchema;
  /** Each entity type's keys in all subgraphs, by their text. */
  private readonly keys = new Map<string, Map<string, SelectionSetNode>>();

  constructor(supergraph: Supergraph) {
    this.schema = supergraph.schema;
    const joinType = supergraph.directiveName("join", "type");
    for (const type of Object.values(this.schema.getTypeMap())) {
      const texts = keyTextsOf(type, joinType);
      if (texts.length > 0) this.keys.set(type.name, new Map(texts.map(parseKey)));
    }
  }

  get types(): string[] {
    return [...this.keys.keys()];
  }

  has(type: string): boolean {
    return this.keys.has(type);
  }

  keysOf(type: string): string[] {
    return [...(this.keys.get(type)?.keys() ?? [])];
  }

  /** The names under which an entity of this type may be cached, as an entity interface's too. */
  namesFor(name: string): string[] {
    const type = this.schema.getType(name);
    const interfaces = isObjectType(type) ? type.getInterfaces() : [];
    const members = isInterfaceType(type) ? this.schema.getPossibleTypes(type) : [];
    const related = [...interfaces, ...members].map((each) => each.name);
    return [name, ...related.filter((each) => this.keys.has(each))];
  }

  /** The value of each of the type's keys that `fields` holds in full, by the key's text. */
  valuesIn(type: string, fields: unknown): Map<string, string> {
    const values = new Map<string, string>();
    for (const [text, key] of this.keys.get(type) ?? []) {
      const value = keyValue(key, fields);
      if (value !== undefined) values.set(text, value);
    }
    return values;
  }
}

function keyTextsOf(type: GraphQLNamedType, joinType: string | undefined): string[] {
  return directiveUses(type, joinType).flatMap(({ key }) => (typeof key === "string" ? key : []));
}

function parseKey(text: string): [string, SelectionSetNode] {
  // The first version of the join spec wrote the braces.
  const [operation] = parse(text.trim().startsWith("{") ? text : `{${text}\n}`).definitions;
  return [text, (operation as { selectionSet: SelectionSetNode }).selectionSet];
}

/** One spelling for a key's value, whatever the order of its fields. The IDs 1 and "1" are equal. */
function keyValue(selection: SelectionSetNode | undefined, value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value)) return joined(value.map((item) => keyValue(selection, item)));
  if (!selection || value === null) return typeof value === "string" ? value : stringifyJson(value);
  if (!isJsonObject(value)) return undefined;
  const parts = selection.selections.flatMap((field) => {
    if (field.kind !== Kind.FIELD || field.name.value === "__typename") return [];
    const name = field.name.value;
    const own = Object.hasOwn(value, name) ? value[name] : undefined;
    return [joined([name, keyValue(field.selectionSet, own)])];
  });
  return joined(parts.sort());
}

function joined(parts: readonly (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : JSON.stringify(parts);
}
