import { stat } from "node:fs/promises";
import { join, normalize } from "node:path";
import {
  type ASTNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
  parse,
  print,
  Source,
  visit,
} from "graphql";
import { glob } from "tinyglobby";
import { placeOfNode, problemFromGraphQLError } from "../../common/graphql-problem.js";
import { messageOf } from "../../common/message-of.js";
import { parseManifest } from "../../common/parse-manifest.js";
import { InputError, type Place, type Problem } from "../../common/problem.js";
import { readText } from "../../common/read-text.js";
import type { ClientTotal } from "../../common/usage/client-totals.js";

/** One operation of a client, with the fragments that it spreads. */
export interface ClientOperation {
  /** Its name, or else what tells it from the others: its id in a manifest, or its file and line. */
  readonly label: string;
  readonly place: Place;
  readonly document: DocumentNode;
  /** Who runs it, if it comes from a usage file. */
  readonly clients?: readonly ClientTotal[];
}

/** A `.graphql` file, or an entry of a manifest. */
interface Part {
  readonly file: string;
  readonly id?: string;
  readonly document: DocumentNode;
}

const IN_PACKAGE = /(^|\/)node_modules\//;

type Fragments = ReadonlyMap<string, readonly FragmentDefinitionNode[]>;

/** Reads `.graphql` files and `.json` manifests. Finding none is a fault: all changes would pass. */
export async function readOperations(patterns: readonly string[]): Promise<ClientOperation[]> {
  const problems: Problem[] = [];
  const parts: Part[] = [];
  for (const file of await filesOf(patterns)) {
    try {
      parts.push(...partsOf(await readText(file), file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new InputError(problems);

  const shared = fragmentsOf(parts.filter(({ id }) => id === undefined));
  const operations = parts.flatMap((part) => operationsOf(part, shared, problems));
  if (operations.length === 0) {
    problems.push({ message: `There is no operation in ${patterns.join(", ")}.` });
  }
  if (problems.length > 0) throw new InputError(problems);
  return operations;
}

async function filesOf(patterns: readonly string[]): Promise<Set<string>> {
  const files = new Set<string>();
  for (const pattern of patterns) {
    const matches = await matchesOf(pattern);
    if (matches.length === 0) throw new InputError({ message: `No file matches "${pattern}".` });
    for (const file of matches.sort()) files.add(normalize(file));
  }
  return files;
}

async function matchesOf(pattern: string): Promise<string[]> {
  const found = await stat(pattern).catch(() => undefined);
  if (found?.isFile()) return [pattern];
  const ignore = ["**/node_modules/**"];
  if (found) {
    const options = { cwd: pattern, ignore, caseSensitiveMatch: false };
    return (await glob("**/*.{graphql,gql}", options)).map((file) => join(pattern, file));
  }
  if (IN_PACKAGE.test(pattern)) return glob(pattern);
  // `ignore` reaches only below the working directory.
  return (await glob(pattern, { ignore })).filter((file) => !IN_PACKAGE.test(file));
}

function partsOf(text: string, file: string): Part[] {
  if (/\.json$/i.test(file)) {
    return parseManifest(text, file).map((entry) => parsePart(entry.body, file, entry.id));
  }
  return /^\s*[^#\s]/m.test(text) ? [parsePart(text, file)] : [];
}

function parsePart(text: string, file: string, id?: string): Part {
  try {
    return { file, id, document: parse(new Source(text, file)) };
  } catch (error) {
    if (id === undefined && error instanceof GraphQLError) {
      throw new InputError(problemFromGraphQLError(error));
    }
    const subject = id === undefined ? "" : `Document ${JSON.stringify(id)}: `;
    throw new InputError({ message: subject + messageOf(error), place: { file } });
  }
}

function fragmentsOf(parts: readonly Part[]): Fragments {
  const fragments = new Map<string, FragmentDefinitionNode[]>();
  for (const node of parts.flatMap(({ document }) => document.definitions)) {
    if (node.kind !== Kind.FRAGMENT_DEFINITION) continue;
    fragments.set(node.name.value, [...(fragments.get(node.name.value) ?? []), node]);
  }
  return fragments;
}

/** A fragment comes from the operation's own file if it is there, and else from any other. */
function operationsOf(part: Part, shared: Fragments, problems: Problem[]): ClientOperation[] {
  const own = fragmentsOf([part]);
  const placeOf = (node: ASTNode): Place =>
    (part.id === undefined && placeOfNode(node)) || { file: part.file };

  return part.document.definitions.flatMap((operation) => {
    if (operation.kind !== Kind.OPERATION_DEFINITION) return [];
    const place = placeOf(operation);
    const label = operation.name?.value ?? part.id ?? `${place.file}:${place.line}`;
    const definitions = new Set<OperationDefinitionNode | FragmentDefinitionNode>([operation]);
    for (const definition of definitions) {
      visit(definition, {
        FragmentSpread(spread) {
          const name = spread.name.value;
          const [first, ...others] = own.get(name) ?? shared.get(name) ?? [];
          if (first && others.every((other) => print(other) === print(first))) {
            definitions.add(first);
          } else {
            const fault = first ? "is defined in several ways" : "is in none of the files";
            const message = `The fragment "${name}" of ${label} ${fault}.`;
            problems.push({ message, place: placeOf(spread) });
          }
        },
      });
    }
    return { label, place, document: { kind: Kind.DOCUMENT, definitions: [...definitions] } };
  });
}
