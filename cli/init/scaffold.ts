/** The content of new files, by their paths from the project's folder. */
export type Files = Record<string, string | Uint8Array>;

export interface InitOptions {
  readonly subgraph?: string;
  readonly from?: string;
}

/** A subgraph to create. */
export interface SubgraphScaffold {
  readonly name: string;
  readonly port: number;
  /** By their paths from the subgraph's folder. */
  readonly files: Files;
  /** The optional packages that its source needs, with their ranges. */
  readonly packages?: Readonly<Record<string, string>>;
  /** What its user should know before starting it. */
  readonly notes?: readonly string[];
}

/** What `sennit init` is about to write. Paths are from the project's folder. */
export interface Project extends Pick<SubgraphScaffold, "packages" | "notes"> {
  readonly files: Files;
  readonly subgraphFolders: readonly string[];
  readonly scripts: { readonly start: string; readonly test?: string };
  /** Files that are written only where the project has none of its own. */
  production?(shipping: Shipping): Files;
  /** Existing files, such as `supergraph.yaml`, with the new subgraph inserted. */
  readonly edits?: Files;
}

export interface Shipping {
  /** The package's name, which the images' names start with. */
  readonly project: string;
  /** Whether Sennit is installed from an archive in vendor/. */
  readonly hasVendor: boolean;
}

/**
 * @param root The path from the subgraph's folder to the project's, with its last slash.
 * @param more Further keys, as whole lines.
 */
export function subgraphYaml(port: number, root = "../", more = ""): string {
  return `# yaml-language-server: $schema=${root}node_modules/sennit/schemas/subgraph.json
schema: schema.graphql
${more}server:
  host: \${env.HOST:-127.0.0.1}
  port: \${env.PORT:-${port}}
`;
}

export function linkFederation(...directives: string[]): string {
  const imports = directives.map((name) => `"@${name}"`).join(", ");
  return `extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.9", import: [${imports}])`;
}

/** The variable that says where the gateway finds a subgraph in production. */
export function routingVariable(name: string): string {
  return `${name.toUpperCase().replaceAll("-", "_")}_ROUTING_URL`;
}
