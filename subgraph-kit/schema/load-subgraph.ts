import {
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
  isTypeDefinitionNode,
  Kind,
  print,
  Source,
  validateSchema,
} from "graphql";
import { appliedDirectives } from "../../common/applied-directives.js";
import { checkAsSubgraph } from "./apollo-subgraph.js";
import { Bindings } from "./bindings.js";
import { buildSchema } from "./build-schema.js";
import { checkDirectiveArguments } from "./check-directive-arguments.js";
import { commonDirectivesPlugin } from "./common-directives-plugin.js";
import { complexityDeclaration, usesUndeclaredComplexity } from "./complexity.js";
import type { FieldTest } from "./entity.js";
import type { FederationLink } from "./federation-link.js";
import { readFederationLink } from "./federation-link.js";
import { FEDERATION_FIELDS, FEDERATION_TYPES, federationPlugin } from "./federation-plugin.js";
import { declaredDirectives, KIT_DIRECTIVES, stripKitDirectives } from "./kit-directives.js";
import { kitPlugin } from "./kit-plugin.js";
import { documentOf, parseSources, type TypeDefs } from "./parse-sources.js";
import type { Injected, Plugin } from "./plugin.js";
import { readEntities } from "./read-entities.js";
import { failOn, problemsOf } from "./schema-error.js";
import type { Settings } from "./settings.js";
import type { Subgraph } from "./subgraph.js";

export interface SubgraphSources {
  readonly typeDefs: TypeDefs;
  readonly settings?: Settings | undefined;
  readonly plugins?: readonly Plugin[] | undefined;
}

/** Early sources, validation, late sources, and the entity model. Faults are an `InputError`. */
export function loadSubgraph({ typeDefs, settings = {}, plugins = [] }: SubgraphSources): Subgraph {
  checkCounts(settings);
  let written = documentOf(withoutFederationEntryPoints(parseSources(typeDefs, "typeDefs")));
  const ownDirectives = declaredDirectives(written);
  for (const plugin of plugins) written = plugin.rewriteSources?.(written) ?? written;
  const sources = new Sources([...written.definitions]);
  // The built-in plugins come last, to see the links and entities that the others add.
  const schema = runPipeline(sources, [
    ...plugins,
    commonDirectivesPlugin,
    kitPlugin,
    federationPlugin,
  ]);
  const document = documentOf(sources.published);
  checkDirectiveArguments(schema, document);

  const federation = readFederationLink(sources.published);
  const model = readEntities(schema, federation, settings);
  const declared = declaredDirectives(document);
  const hiddenDirectives = new Set([
    ...KIT_DIRECTIVES.map(({ name }) => name.value).filter((name) => !declared.has(name)),
    ...(settings.generation_only_directives ?? []),
  ]);
  const published = publish(document, federation, hiddenDirectives);
  checkAsSubgraph(published);

  return {
    schema,
    publishedSdl: `${print(published)}\n`,
    settings,
    federation,
    entities: model.entities,
    provided: model.provided,
    bindings: new Bindings(settings),
    builtIns: new Set(sources.builtIn.flatMap(declaredName)),
    ownDirectives,
    hiddenDirectives,
    isExternal: externalTest(federation.nameOf("external")),
  };
}

function checkCounts(settings: Settings): void {
  for (const name of ["max_batch_size", "max_concurrent_finders"] as const) {
    const count = settings[name] ?? 1;
    if (Number.isInteger(count) && count > 0) continue;
    failOn([{ message: `"${name}" must be a whole number above 0, but is ${count}.` }]);
  }
}

class Sources {
  readonly builtIn: DefinitionNode[] = [];

  constructor(readonly published: DefinitionNode[]) {}

  get all(): DefinitionNode[] {
    return [...this.published, ...this.builtIn];
  }

  /** Returns whether anything was added. */
  add(plugin: Plugin, injected: Injected): boolean {
    const sources = [injected ?? []].flat();
    for (const source of sources) {
      const plain = typeof source === "string" || source instanceof Source;
      const definitions = parseSources(plain ? source : source.typeDefs, `plugin ${plugin.name}`);
      (!plain && source.builtIn ? this.builtIn : this.published).push(...definitions);
    }
    return sources.length > 0;
  }
}

function runPipeline(sources: Sources, plugins: readonly Plugin[]): GraphQLSchema {
  for (const plugin of plugins) {
    sources.add(plugin, plugin.injectSourcesEarly?.(documentOf(sources.all)));
  }
  let schema = buildSchema(sources.all);
  for (const plugin of plugins) {
    if (sources.add(plugin, plugin.injectSourcesLate?.(schema))) schema = buildSchema(sources.all);
  }
  // Only now, because a schema may get its only Query fields late.
  failOn(validateSchema(schema).flatMap(problemsOf));
  return schema;
}

function declaredName(node: DefinitionNode): string[] {
  if (node.kind === Kind.DIRECTIVE_DEFINITION) return [`@${node.name.value}`];
  return isTypeDefinitionNode(node) ? [node.name.value] : [];
}

function externalTest(external: string): FieldTest {
  return (type, field) => {
    // On a type, the directive covers the fields of that one block.
    const block = [type.astNode, ...type.extensionASTNodes].find((node) =>
      node?.fields?.some((each) => each === field.astNode),
    );
    return [field, { astNode: block }].some((each) => appliedDirectives(each, external).length > 0);
  };
}

/** The schema that composers get: the user's own, in the user's order, less what only we read. */
function publish(
  document: DocumentNode,
  federation: FederationLink,
  hiddenDirectives: Iterable<string>,
): DocumentNode {
  const stripped = stripKitDirectives(document, hiddenDirectives);
  if (!usesUndeclaredComplexity(stripped)) return stripped;
  return documentOf([...stripped.definitions, ...complexityDeclaration(federation)]);
}

/** SDL that another library printed may declare `_entities` and the like. Ours replace them. */
function withoutFederationEntryPoints(definitions: DefinitionNode[]): DefinitionNode[] {
  return definitions.flatMap((node): DefinitionNode[] => {
    if ("name" in node && FEDERATION_TYPES.has(node.name?.value ?? "")) return [];
    if (node.kind !== Kind.OBJECT_TYPE_DEFINITION && node.kind !== Kind.OBJECT_TYPE_EXTENSION) {
      return [node];
    }
    const fields = node.fields?.filter(({ name }) => !FEDERATION_FIELDS.has(name.value));
    if (fields?.length === node.fields?.length) return [node];
    return fields?.length ? [{ ...node, fields }] : [];
  });
}
