import type { Settings } from "../schema/settings.js";
import type { Project } from "./project.js";

/** What `buildSubgraph` needs, as code, for a service that does not run `sennit serve`. */
export function printSchemaModule({ sources, config: { value } }: Project): string {
  const sdl = sources.map(({ body }) => `${body.trim()}\n`).join("\n");
  const settings: Settings = {
    entity_resolver_multi: value.entity_resolver_multi,
    max_batch_size: value.max_batch_size,
    max_concurrent_finders: value.max_concurrent_finders,
    requires: value.requires,
    generation_only_directives: value.generation_only_directives,
    models: value.models,
  };
  return `import type { Settings } from "sennit/subgraph";

export const typeDefs: string = \`
${sdl.replace(/\\|`|\$\{/g, "\\$&")}\`;

export const settings: Settings = ${JSON.stringify(settings, null, 2)};
`;
}
