import { type DefinitionNode, Kind } from "graphql";
import { argumentValue } from "../../common/applied-directives.js";

/** Which federation a schema uses, and what it calls federation's directives. */
export interface FederationLink {
  readonly major: number;
  readonly minor: number;
  /** The local name of a directive: for "key" it may be `key`, `federation__key` or a rename. */
  nameOf(directive: string): string;
}

/** The directives that each major version brought. */
export const FEDERATION_1 = ["key", "external", "requires", "provides", "extends", "tag"];
export const FEDERATION_2 = `shareable inaccessible override interfaceObject authenticated
  requiresScopes policy context fromContext cost listSize cacheTag`.split(/\s+/);

type Import = string | { name?: string; as?: string } | null;

const FEDERATION_URL = /^https:\/\/specs\.apollo\.dev\/federation\/v(\d+)\.(\d+)\/?$/;

export function readFederationLink(definitions: readonly DefinitionNode[]): FederationLink {
  for (const link of definitions.filter(isSchemaNode).flatMap((node) => node.directives ?? [])) {
    const [, major, minor] = FEDERATION_URL.exec(String(argumentValue(link, "url"))) ?? [];
    if (!major) continue;
    const prefix = argumentValue<string>(link, "as") ?? "federation";
    const imported = importedNames([argumentValue<Import[]>(link, "import") ?? []].flat());
    return {
      major: Number(major),
      minor: Number(minor),
      nameOf: (directive) => imported.get(`@${directive}`)?.slice(1) ?? `${prefix}__${directive}`,
    };
  }
  return { major: 1, minor: 0, nameOf: (directive) => directive };
}

export function isSchemaNode(
  node: DefinitionNode,
): node is DefinitionNode & { kind: Kind.SCHEMA_DEFINITION | Kind.SCHEMA_EXTENSION } {
  return node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION;
}

function importedNames(imports: readonly Import[]): Map<string | undefined, string | undefined> {
  return new Map(
    imports.map((each) =>
      typeof each === "string" ? [each, each] : [each?.name, each?.as ?? each?.name],
    ),
  );
}
