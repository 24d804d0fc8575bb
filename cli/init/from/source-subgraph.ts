import { stringify } from "yaml";
import { isDatabase } from "../../../subgraph-kit/sources/sql/database/location.js";
import { linkFederation, type SubgraphScaffold, subgraphYaml } from "../scaffold.js";
import { findService } from "./find-service.js";
import { settingsFor } from "./service-settings.js";

interface Destination {
  readonly name: string;
  readonly port: number;
  readonly folder: string;
  /** The path from `folder` to the project's. */
  readonly root: string | undefined;
}

/** A subgraph for the database or the service at `from`, which is checked first. */
export async function sourceSubgraph(from: string, to: Destination): Promise<SubgraphScaffold> {
  return (await isDatabase(from)) ? databaseSubgraph(from, to) : serviceSubgraph(from, to);
}

async function databaseSubgraph(from: string, to: Destination): Promise<SubgraphScaffold> {
  const { pullSubgraph } = await import("../../../subgraph-kit/sources/sql/pull/pull-subgraph.js");
  const { sdl, url, driver, notes } = await pullSubgraph(from, to.folder);
  const files = { "subgraph.yaml": configWith({ sql: { url } }, to), "schema.graphql": sdl };
  return { name: to.name, port: to.port, files, notes, packages: { [driver.name]: driver.range } };
}

async function serviceSubgraph(from: string, to: Destination): Promise<SubgraphScaffold> {
  const { name, port } = to;
  const found = await findService(from);
  const { settings, notes } = settingsFor(name, found);
  const variable = `${name.toUpperCase().replaceAll("-", "_")}_URL`;
  const isGraphql = found.kind === "graphql";
  const file = isGraphql ? "service/schema.graphql" : "service/openapi.yaml";
  // With an empty default, generating and composing work where the variable is not set.
  const block = {
    url: `\${env.${variable}:-}`,
    [isGraphql ? "schema" : "document"]: file,
    ...settings,
  };
  const what = isGraphql ? "the service's endpoint" : "what goes before the API's paths";
  return {
    name,
    port,
    files: {
      "subgraph.yaml": configWith({ [found.kind]: { [name]: block } }, to),
      "schema.graphql": `# What you declare here is added to the service's types.\n${linkFederation("key", "shareable")}\n`,
      [file]: found.text,
    },
    notes: [...notes, `No URL was saved. Before you start, set ${variable} to ${what}.`],
  };
}

function configWith(sources: object, { port, root }: Destination): string {
  return subgraphYaml(port, root, stringify({ sources }, { lineWidth: 0 }));
}
