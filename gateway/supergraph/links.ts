import { type ConstDirectiveNode, type DocumentNode, GraphQLError, Kind } from "graphql";
import { linkedSpec } from "../../common/gateway-specs.js";
import { readApplication } from "./applications.js";

interface LinkArguments {
  url: string;
  feature: string;
  as: string;
  for: string;
  import: (string | { name: string; as?: string })[];
}

interface Link {
  readonly spec: string;
  readonly prefix: string;
  /** From an element's name in its spec to its name here, both with `@` for a directive. */
  readonly imports: ReadonlyMap<string, string>;
}

/** The specs that a supergraph links with `@link` or `@core`, and their elements' local names. */
export class Links {
  private readonly links: Link[] = [];
  private readonly imported = new Set<string>();

  constructor(document: DocumentNode) {
    const directives = document.definitions.flatMap((node) =>
      node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION
        ? (node.directives ?? [])
        : [],
    );
    // The linking directive may itself be renamed: it is the one that links its own spec.
    const linker = directives.find((node) => /\/(link|core)\/v\d/.test(urlOf(node)))?.name.value;
    for (const node of directives) {
      if (node.name.value === (linker ?? "link")) this.add(node);
    }
  }

  directiveName(spec: string, directive: string): string | undefined {
    const link = this.links.find((candidate) => candidate.spec === spec);
    if (!link) return undefined;
    const imported = link.imports.get(`@${directive}`)?.slice(1);
    return imported ?? (directive === spec ? link.prefix : `${link.prefix}__${directive}`);
  }

  typeName(spec: string, type: string): string | undefined {
    const link = this.links.find((candidate) => candidate.spec === spec);
    return link && (link.imports.get(type) ?? `${link.prefix}__${type}`);
  }

  /** Whether a type belongs to a spec rather than to the graph. */
  ownsType(name: string): boolean {
    return (
      this.imported.has(name) || this.links.some(({ prefix }) => name.startsWith(`${prefix}__`))
    );
  }

  /** Whether a directive belongs to a spec, as one that `@composeDirective` keeps does. */
  ownsDirective(name: string): boolean {
    return (
      this.imported.has(`@${name}`) ||
      this.links.some(({ prefix }) => name === prefix || name.startsWith(`${prefix}__`))
    );
  }

  private add(node: ConstDirectiveNode): void {
    const { as, for: purpose, import: elements = [] } = readApplication<LinkArguments>(node);
    const url = urlOf(node);
    const { name: spec, isNamesake, isRefused } = linkedSpec(url, purpose);
    if (isRefused) {
      const need = purpose ? ` for ${purpose}` : "";
      const message = `The supergraph needs "${url}"${need}, which this gateway does not implement.`;
      throw new GraphQLError(message, { nodes: node });
    }

    const imports = new Map<string, string>();
    for (const element of [elements].flat()) {
      const { name, as: local = name } = typeof element === "string" ? { name: element } : element;
      imports.set(name, local);
      this.imported.add(local);
    }
    // Another publisher's spec of the same name must not pass for Apollo's.
    this.links.push({ spec: isNamesake ? url : spec, prefix: as ?? spec, imports });
  }
}

function urlOf(node: ConstDirectiveNode): string {
  const { url, feature } = readApplication<LinkArguments>(node);
  return String(url ?? feature ?? "");
}
