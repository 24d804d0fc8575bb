import { isJsonObject } from "../../../../common/json.js";
import {
  isReference,
  type Json,
  listAt,
  type OpenapiDocument,
  objectAt,
  textAt,
  valueAt,
} from "./read-document.js";

/** A JSON Schema with its references followed, so schemas may form cycles. */
export interface Schema {
  /** As the document has them. */
  readonly keywords: Json;
  /** What its type is named after. */
  title: string | undefined;
  /** The `$ref` that first led to it. */
  pointer?: string;
  /** The target of a `$ref` that has only notes beside it, such as `readOnly`. Also in `allOf`. */
  target?: Schema;
  properties: Map<string, Schema>;
  patternProperties: Map<string, Schema>;
  dependentSchemas: Map<string, Schema>;
  additionalProperties?: Schema | undefined;
  items?: Schema | undefined;
  prefixItems: Schema[];
  allOf: Schema[];
  anyOf: Schema[];
  oneOf: Schema[];
  not?: Schema | undefined;
  if?: Schema | undefined;
  /** `then`, by a name that no `await` takes for a promise's. */
  ifTrue?: Schema | undefined;
  else?: Schema | undefined;
  /** The discriminator's `mapping`. */
  mapping: Map<string, Schema>;
}

const NOTES = ["description", "deprecated", "nullable", "x-nullable", "readOnly", "writeOnly"];

/** A schema that the document implies, but does not spell out. */
export function newSchema(keywords: Json, parts: Partial<Schema> = {}): Schema {
  return {
    keywords,
    title: typeof keywords.title === "string" && keywords.title ? keywords.title : undefined,
    properties: new Map(),
    patternProperties: new Map(),
    dependentSchemas: new Map(),
    mapping: new Map(),
    prefixItems: [],
    allOf: [],
    anyOf: [],
    oneOf: [],
    ...parts,
  };
}

export function targetOf(schema: Schema): Schema {
  return schema.target ? targetOf(schema.target) : schema;
}

/** Gives one `Schema` for each place in a document. */
export class SchemaReader {
  /** The document's named schemas. */
  readonly components: ReadonlyMap<string, Schema>;
  private readonly known = new Map<object, Schema>();
  private readonly unread: Schema[] = [];
  private readonly named: Json;

  constructor(private readonly document: OpenapiDocument) {
    const { root } = document;
    this.named = { ...objectAt(root, "definitions"), ...objectAt(root.components, "schemas") };
    const entries = Object.entries(this.named);
    this.components = new Map(entries.map(([name, value]) => [name, this.read(value)]));
  }

  read(value: unknown): Schema {
    const schema = this.start(value);
    // In turn and not by recursion, since references may lead through thousands of schemas.
    for (let next = this.unread.pop(); next; next = this.unread.pop()) this.readChildren(next);
    return schema;
  }

  private start(value: unknown): Schema {
    if (!isJsonObject(value)) return value === false ? newSchema({ enum: [] }) : newSchema({});
    const known = this.known.get(value);
    if (known) return known;
    if (!isReference(value)) return this.add(value, value);

    const { $ref, ...beside } = value;
    if (beside.properties) {
      const allOf = [{ $ref }, ...listAt(beside, "allOf")];
      return this.add(value, { ...beside, allOf });
    }
    // This refuses a circle of references.
    this.document.resolve(value);
    const target = this.start(this.document.follow(value));
    targetOf(target).pointer ??= $ref;
    const notes = Object.entries(beside).filter(([key]) => NOTES.includes(key));
    if (notes.length === 0) return target;
    return newSchema(Object.fromEntries(notes), { target, allOf: [target] });
  }

  private add(place: object, keywords: Json): Schema {
    const schema = newSchema(keywords);
    this.known.set(place, schema);
    this.unread.push(schema);
    return schema;
  }

  private readChildren(schema: Schema): void {
    const { keywords } = schema;
    const one = (value: unknown): Schema | undefined =>
      value === undefined || value === false ? undefined : this.start(value);
    for (const key of ["allOf", "anyOf", "oneOf", "prefixItems"] as const) {
      schema[key] = listAt(keywords, key).map((each) => this.start(each));
    }
    for (const key of ["properties", "patternProperties", "dependentSchemas"] as const) {
      schema[key] = this.startEach(objectAt(keywords, key));
    }
    for (const key of ["not", "if", "else"] as const) schema[key] = one(keywords[key]);
    schema.ifTrue = one(keywords.then);
    schema.additionalProperties = one(
      keywords.additionalProperties ?? keywords.unevaluatedProperties,
    );
    const { items } = keywords;
    schema.items = one(Array.isArray(items) ? { oneOf: items } : items);
    schema.mapping = this.readMapping(objectAt(keywords.discriminator, "mapping"));
  }

  private startEach(values: Json): Map<string, Schema> {
    return new Map(Object.entries(values).map(([name, value]) => [name, this.start(value)]));
  }

  /** An entry that leads nowhere is left out, and such values are told apart by what they hold. */
  private readMapping(mapping: Json): Map<string, Schema> {
    const entries = Object.keys(mapping).flatMap((tag) => {
      const name = textAt(mapping, tag) ?? "";
      const target = valueAt(this.document.root, name) ?? valueAt(this.named, `#/${name}`);
      return target ? [[tag, target]] : [];
    });
    return this.startEach(Object.fromEntries(entries));
  }
}
