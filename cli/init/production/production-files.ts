import type { Files, Shipping } from "../scaffold.js";
import { COMPOSE, graphCompose, loneCompose } from "./compose-file.js";
import {
  DOCKERIGNORE,
  dockerfile,
  GATEWAY_DOCKERFILE,
  SUBGRAPH_DOCKERFILE,
} from "./docker-files.js";
import { GATEWAY_YAML } from "./gateway-yaml.js";
import { WORKFLOW, workflow } from "./workflow.js";

/** What takes a graph to production. */
export function graphFiles(subgraphs: readonly string[], { project, hasVendor }: Shipping): Files {
  return {
    "gateway.yaml": GATEWAY_YAML,
    [GATEWAY_DOCKERFILE]: dockerfile("gateway", hasVendor),
    [SUBGRAPH_DOCKERFILE]: dockerfile("subgraph", hasVendor),
    ".dockerignore": DOCKERIGNORE,
    [COMPOSE]: graphCompose(project, subgraphs),
    [WORKFLOW]: workflow({ isGraph: true }),
  };
}

/** The same for a subgraph in a repository of its own. */
export function loneSubgraphFiles(name: string, { project, hasVendor }: Shipping): Files {
  return {
    Dockerfile: dockerfile("lone subgraph", hasVendor),
    ".dockerignore": DOCKERIGNORE,
    [COMPOSE]: loneCompose(project, name),
    [WORKFLOW]: workflow({ isGraph: false }),
  };
}
