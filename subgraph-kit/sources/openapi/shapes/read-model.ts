import { type Operation, readOperations } from "../document/operations.js";
import type { OpenapiDocument } from "../document/read-document.js";
import { type Schema, SchemaReader, targetOf } from "../document/schema.js";
import { discriminatorOf } from "./keywords.js";
import { fieldName, graphqlName } from "./names.js";
import { Shapes } from "./shapes.js";
import { ancestorsOf, Subtypes } from "./subtypes.js";
import { childrenOf, resultOf, type Step, startsOf, Titles, titleComponents } from "./titles.js";

/** What a document means, before any GraphQL type is made of it. */
export interface Model {
  readonly document: OpenapiDocument;
  /** Each operation, and the schema of its result. */
  readonly results: ReadonlyMap<Operation, Schema>;
  readonly components: ReadonlyMap<string, Schema>;
  readonly shapes: Shapes;
  readonly subtypes: Subtypes;
}

export interface ModelOptions {
  /** The headers that the config sends, which must not become arguments. */
  readonly ownHeaders?: readonly string[];
  readonly wideIntegers?: boolean;
  /** Makes `ids[]` `ids_LEFT_SQUARE_BRACE__RIGHT_SQUARE_BRACE_`, and not `ids`. */
  readonly spellsBrackets?: boolean;
}

export function readModel(
  document: OpenapiDocument,
  { ownHeaders = [], wideIntegers = false, spellsBrackets = false }: ModelOptions,
): Model {
  const readers = { document, schemas: new SchemaReader(document) };
  const { components } = readers.schemas;
  titleComponents(readers);
  const nameOf = spellsBrackets ? graphqlName : fieldName;
  const operations = readOperations(readers, ownHeaders, nameOf);
  for (const { field, body, definition } of operations) {
    if (body && definition.responses) targetOf(body.schema).title ??= `${field}_request`;
  }
  const results = new Map(operations.map((operation) => [operation, resultOf(operation)]));

  // A subtype may be an answer although nothing refers to it.
  const inheriting = [...components].filter(([, schema]) => ancestorsOf(schema).length > 0);
  const starts = startsOf(results);
  const titles = new Titles();
  for (const start of [...starts, ...inheriting]) titles.visit(start);
  for (const schema of titles.visited) copyMapValues(schema, titles);

  // Of two schemas with one title, the first to be reached is `Book`, and the other `Book2`.
  const shapes = new Shapes(titles.aliases, wideIntegers, nameOf);
  const reached = new Set<Schema>();
  const visit = ([, schema]: Step): void => {
    if (reached.has(schema)) return;
    reached.add(schema);
    shapes.of(schema);
    const alias = titles.aliases.get(schema);
    if (alias) visit(["", alias]);
    else for (const child of childrenOf(schema)) visit(child);
  };
  starts.forEach(visit);
  const used = new Set(reached);
  inheriting.forEach(visit);
  const subtypes = new Subtypes(shapes, reached, used);
  return { document, results, components, shapes, subtypes };
}

/** The values of a map have a type of their own, even if their schema is used elsewhere too. */
function copyMapValues(schema: Schema, { aliases }: Titles): void {
  const given = schema.additionalProperties;
  const values = given && (aliases.get(given) ?? given);
  if (!values || aliases.has(values) || discriminatorOf(values) || ancestorsOf(values)[0]) return;
  schema.additionalProperties = { ...values };
}
