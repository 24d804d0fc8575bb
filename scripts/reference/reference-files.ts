import { supergraphConfigSchema } from "../../composition/supergraph-config.js";
import { gatewayConfigSchema } from "../../gateway/config/gateway-config.js";
import { subgraphConfigSchema } from "../../subgraph-kit/config/subgraph-config.js";
import { editorSchema } from "./editor-schema.js";
import { referencePage } from "./reference-page.js";

export const CONFIGS = [
  {
    name: "gateway",
    schema: gatewayConfigSchema,
    summary: "The gateway's settings, read by `sennit gateway --config gateway.yaml`.",
  },
  {
    name: "subgraph",
    schema: subgraphConfigSchema,
    summary: "One subgraph's settings, read by `sennit generate` and `sennit serve`.",
  },
  {
    name: "supergraph",
    schema: supergraphConfigSchema,
    summary: "The subgraphs of a graph, in the format of Apollo's Rover, read by `sennit compose`.",
  },
];

/** The text of every generated file, by its path in the repository. */
export function referenceFiles(): Map<string, string> {
  const files = new Map<string, string>();
  for (const config of CONFIGS) {
    const forEditors = { title: `${config.name}.yaml`, ...editorSchema(config.schema) };
    files.set(`docs/reference/${config.name}-yaml.md`, referencePage(config));
    files.set(`schemas/${config.name}.json`, `${JSON.stringify(forEditors, null, 2)}\n`);
  }
  return files;
}
