/**
 * Gives each schema the title that its type is named after.
 *
 * That is its own `title`, or its name among the document's components, or else the way by which it
 * is first reached, as in `query_listBooks_items_author`. So the order of the walk is part of the names.
 */
import type { Readers } from "../document/bodies.js";
import { BODY_ARGUMENT, type Operation } from "../document/operations.js";
import { objectAt } from "../document/read-document.js";
import { newSchema, type Schema, targetOf } from "../document/schema.js";
import { constantOf, typesOf } from "./keywords.js";

/** A schema, and the steps to it from its parent. */
export type Step = readonly [path: string, schema: Schema];

export function titleComponents({ document, schemas }: Readers): void {
  const titled = new Map<string, [string, Schema]>();
  for (const [name, component] of schemas.components) {
    const schema = targetOf(component);
    if (schema.title === undefined) {
      schema.title = /^(Query|Mutation|Subscription)$/.test(name) ? `${name}_` : name;
      continue;
    }
    const [rivalName, rival] = titled.get(schema.title) ?? [];
    if (rival) [schema.title, rival.title] = [name, rivalName];
    titled.set(schema.title as string, [name, schema]);
  }

  const suffixes = { responses: "response", requestBodies: "request", parameters: "parameter" };
  for (const [section, suffix] of Object.entries(suffixes)) {
    for (const [name, value] of Object.entries(objectAt(document.root.components, section))) {
      const component = document.resolve(value);
      const content = section === "parameters" ? {} : objectAt(component, "content");
      for (const [media, owner] of [["", component] as const, ...Object.entries(content)]) {
        const subtype = /^(application\/json)?$/.test(media) ? "" : `_${media.split("/")[1]}`;
        const schema = schemas.read(objectAt(owner, "schema"));
        targetOf(schema).title ??= `${name}${subtype}_${suffix}`;
      }
    }
  }
}

/** The schema of an operation's result, over all its statuses. */
export function resultOf({ field, successes }: Operation): Schema {
  const oneOf = successes.flatMap(({ status, schema }) => {
    if (schema) targetOf(schema).title ??= `${field}_${status}_response`;
    return schema ?? [];
  });
  if (oneOf.length > 1) return newSchema({ title: `${field}_response` }, { oneOf });
  const isEmpty = successes.some(({ status }) => status === "204");
  return oneOf[0] ?? newSchema(isEmpty && !successes[0]?.mediaTypes[0] ? { type: "null" } : {});
}

/** Where the walk starts: for each root type, its results and then its arguments. */
export function startsOf(results: ReadonlyMap<Operation, Schema>): Step[] {
  const operations = [...results.keys()];
  return [...new Set(operations.map(({ root }) => root))].flatMap((root) => {
    const own = operations.filter((each) => each.root === root);
    const prefix = root.toLowerCase();
    const outputs = own.map(
      (each): Step => [`/${prefix}/properties/${each.field}`, results.get(each) as Schema],
    );
    const inputs = own.flatMap(({ field, parameters, body }) =>
      [...parameters, ...(body ? [{ argument: BODY_ARGUMENT, schema: body.schema }] : [])].map(
        ({ argument, schema }): Step => [
          `/${prefix}Input/properties/${field}/properties/${argument}`,
          schema,
        ],
      ),
    );
    return [...outputs, ...inputs];
  });
}

export function childrenOf(schema: Schema): Step[] {
  const { additionalProperties, items, not, ifTrue, anyOf, allOf, oneOf } = schema;
  const single = { additionalProperties, else: schema.else, if: schema.if, items, not };
  const { properties, patternProperties, mapping, dependentSchemas } = schema;
  const many = { anyOf, allOf, oneOf, properties, patternProperties, dependentSchemas };
  return [
    ...[...Object.entries(single), ["then", ifTrue] as const].flatMap(([key, child]): Step[] =>
      child ? [[`/${key}`, child]] : [],
    ),
    ...Object.entries({ ...many, discriminatorMapping: mapping }).flatMap(([key, children]) =>
      [...children.entries()].map(([name, child]): Step => [`/${key}/${name}`, child]),
    ),
  ];
}

export class Titles {
  /** The schemas that have no type of their own, and the one whose type each has. */
  readonly aliases = new Map<Schema, Schema>();
  private readonly owners = new Map<string, Schema>();
  readonly visited = new Set<Schema>();
  private readonly titledByPath = new Set<Schema>();

  visit([path, schema]: Step): void {
    if (this.visited.has(schema)) return;
    this.visited.add(schema);
    const alias = schema.target ?? this.twinOf(schema) ?? wrappedBy(schema);
    if (alias) {
      this.aliases.set(schema, alias);
      this.visit([path, alias]);
      return;
    }
    if (schema.title === undefined && this.entitle(schema, path)) return;
    for (const [step, child] of childrenOf(schema)) this.visit([path + step, child]);
  }

  /** An equal schema that has the title already. One that differs gives its title up. */
  private twinOf(schema: Schema): Schema | undefined {
    if (schema.title === undefined) return undefined;
    const owner = this.owners.get(schema.title);
    if (!owner) return void this.owners.set(schema.title, schema);
    const isEqual =
      owner.pointer === schema.pointer &&
      !childrenOf(owner).some(([, child]) => this.titledByPath.has(child)) &&
      textOf(owner) === textOf(schema);
    if (isEqual) return owner;
    schema.title = undefined;
    return undefined;
  }

  /** True if it turns out to be an alias. */
  private entitle(schema: Schema, path: string): boolean {
    const constant = constantOf(schema);
    const own = schema.pointer?.slice(1) ?? path;
    const steps = (own.split(/\/components\/schemas\/|\/definitions\//).at(-1) as string)
      .replaceAll("/properties", "")
      .split(/\/|~1/);
    schema.title = constant ? `${constant}_const` : steps.filter(Boolean).join("_");
    if (!isPlain(schema)) this.titledByPath.add(schema);
    if (!constant) return false;
    const owner = this.owners.get(schema.title);
    if (!owner) this.owners.set(schema.title, schema);
    else if (constantOf(owner) === constant) this.aliases.set(schema, owner);
    return this.aliases.has(schema);
  }
}

/** The only member of an `allOf`, `anyOf` or `oneOf` that adds nothing to it. */
function wrappedBy(schema: Schema): Schema | undefined {
  const [member, second] = [...schema.allOf, ...schema.anyOf, ...schema.oneOf];
  if (second || schema.properties.size > 0 || schema.additionalProperties) return undefined;
  return schema.title === undefined || schema.oneOf.length > 0 ? member : undefined;
}

/** Whether no type is named after its title. */
function isPlain(schema: Schema): boolean {
  const { type, pattern, minLength, maxLength, enum: values } = schema.keywords;
  if (schema.items) return true;
  const isLeaf = !Array.isArray(type) && typesOf(schema)?.every((each) => each !== "object");
  return !!isLeaf && !(pattern || minLength || maxLength || values || constantOf(schema));
}

/** YAML's aliases can make a circle, which has no JSON. */
function textOf(schema: Schema): unknown {
  try {
    return JSON.stringify([schema.keywords, schema.oneOf.length]);
  } catch {
    return schema;
  }
}
