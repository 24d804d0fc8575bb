import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  Source,
  validateSchema,
} from "graphql";
import { problemFromGraphQLError } from "../../common/graphql-problem.js";
import { messageOf } from "../../common/message-of.js";
import { InputError, type Problem } from "../../common/problem.js";
import { buildApiSchema } from "./build-api-schema.js";
import { buildCompactSchema } from "./build-compact-schema.js";
import { checkFieldSets } from "./check-field-sets.js";
import { JoinSpec } from "./join-spec.js";
import { Links } from "./links.js";
import { parseCompactly } from "./parse-compactly.js";
import { readFields } from "./read-fields.js";
import { readInputTypes } from "./read-input-types.js";
import { readTypes } from "./read-types.js";
import type { CompositeType, Supergraph } from "./supergraph.js";

/** Reads supergraph SDL from any composer. Throws an `InputError` if it cannot be served. */
export function loadSupergraph(sdl: string, file = "supergraph"): Supergraph {
  const source = new Source(sdl, file);
  try {
    return load(source, true);
  } catch {
    return loadUnshared(source);
  }
}

/** Meets the same faults again, now with a node for each place that a message may point to. */
function loadUnshared(source: Source): Supergraph {
  try {
    return load(source, false);
  } catch (error) {
    if (error instanceof GraphQLError) throw new InputError(problemIn(source.name, error));
    throw error;
  }
}

function load(source: Source, sharesNodes: boolean): Supergraph {
  const { body: sdl, name: file } = source;
  const document = parseCompactly(source, sharesNodes);
  const links = new Links(document);
  if (!links.directiveName("join", "type")) {
    throw new GraphQLError(
      'This is not a supergraph: it does not link the join spec. "sennit compose" makes one.',
    );
  }
  const { schema, apiSchema } = buildSchemas(document, links);
  const faults = validateSchema(apiSchema);
  if (faults.length > 0) throw new InputError(faults.map((fault) => problemIn(file, fault)));

  const join = new JoinSpec(schema, links);
  const contextDirective = links.directiveName("context", "context");
  const reading = { schema, apiSchema, join, contextDirective };
  const types = readTypes(reading);
  readFields(types, reading);
  readInputTypes(types.values(), join.subgraphs, apiSchema);
  checkFieldSets(types);
  return {
    sdl,
    schema,
    apiSchema,
    subgraphs: join.subgraphs,
    types,
    overrideLabels: labelsIn(types.values()),
    directiveName: (spec, directive) => links.directiveName(spec, directive),
  };
}

function buildSchemas(
  document: DocumentNode,
  links: Links,
): Record<"schema" | "apiSchema", GraphQLSchema> {
  try {
    return { schema: buildCompactSchema(document), apiSchema: buildApiSchema(document, links) };
  } catch (error) {
    throw error instanceof GraphQLError ? error : new GraphQLError(messageOf(error));
  }
}

function labelsIn(types: Iterable<CompositeType>): Set<string> {
  const labels = new Set<string>();
  for (const { fields } of types) {
    for (const { sources } of fields.values()) {
      for (const { label } of sources) if (label) labels.add(label.name);
    }
  }
  return labels;
}

function problemIn(file: string, error: GraphQLError): Problem {
  return { place: { file }, ...problemFromGraphQLError(error) };
}
