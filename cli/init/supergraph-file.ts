import { stringify } from "yaml";
import { InputError } from "../../common/problem.js";
import { EditedYaml } from "./edited-yaml.js";
import { routingVariable, type SubgraphScaffold } from "./scaffold.js";

export const FIRST_PORT = 4001;

export function newSupergraphYaml(subgraphs: readonly SubgraphScaffold[]): string {
  const header = "# yaml-language-server: $schema=./node_modules/sennit/schemas/supergraph.json\n";
  const entries = Object.assign({}, ...subgraphs.map(entryOf));
  return header + stringify({ subgraphs: entries }, { lineWidth: 0 });
}

function entryOf({ name, port }: SubgraphScaffold): Record<string, unknown> {
  const routing_url = `\${env.${routingVariable(name)}:-http://127.0.0.1:${port}/graphql}`;
  return { [name]: { routing_url, schema: { file: `${name}/generated/schema.graphql` } } };
}

/** An existing `supergraph.yaml`. */
export class SupergraphFile {
  private constructor(private readonly file: EditedYaml) {}

  static async read(file: string): Promise<SupergraphFile> {
    return new SupergraphFile(await EditedYaml.read(file));
  }

  /** The first port that the file does not mention. */
  unusedPort(): number {
    const mentioned = new Set(this.file.text.match(/\d+/g));
    let port = FIRST_PORT;
    while (mentioned.has(String(port))) port++;
    return port;
  }

  /** The file's bytes with `subgraph` added. */
  with(subgraph: SubgraphScaffold): Buffer {
    const { yaml } = this.file;
    if (yaml.document.hasIn(["subgraphs", subgraph.name])) {
      throw new InputError({
        message: `There is already a subgraph called "${subgraph.name}".`,
        place: yaml.placeOf(["subgraphs", subgraph.name], true),
      });
    }
    return this.file.with(["subgraphs"], entryOf(subgraph)).toBytes();
  }
}
