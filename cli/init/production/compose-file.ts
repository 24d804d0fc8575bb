import { stringify } from "yaml";
import { InputError } from "../../../common/problem.js";
import { EditedYaml } from "../edited-yaml.js";
import { routingVariable } from "../scaffold.js";
import { CONTAINER_PORT, GATEWAY_DOCKERFILE, SUBGRAPH_DOCKERFILE } from "./docker-files.js";

export const COMPOSE = "compose.yaml";

type Entry = Record<string, unknown>;

const HEADER = `# docker compose up --build
# Each container gets the variables in .env, if there is one.
`;

export function graphCompose(project: string, subgraphs: readonly string[]): string {
  const all = (entryOf: (name: string) => Entry): Entry =>
    Object.assign({}, ...subgraphs.map(entryOf));
  const gateway = {
    ...service(project, "gateway", { dockerfile: GATEWAY_DOCKERFILE }),
    environment: { PORT: CONTAINER_PORT, ...all(routingUrl) },
    depends_on: all(dependency),
    ports: [`127.0.0.1:4000:${CONTAINER_PORT}`],
    mem_limit: "1g",
  };
  return print({ gateway, ...all((name) => subgraphService(project, name)) });
}

export function loneCompose(project: string, name: string): string {
  return print({
    [serviceName(name)]: { ...service(project, name), ports: [`127.0.0.1:4001:${CONTAINER_PORT}`] },
  });
}

/** The file with one more subgraph, or nothing if it no longer has the shape that `init` gave it. */
export async function composeWith(
  file: string,
  project: string,
  name: string,
): Promise<Buffer | undefined> {
  try {
    // An insertion that repeats a key is a fault too.
    return (await EditedYaml.read(file))
      .with(["services", "gateway", "environment"], routingUrl(name))
      .with(["services", "gateway", "depends_on"], dependency(name))
      .with(["services"], subgraphService(project, name))
      .toBytes();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function print(services: Entry): string {
  return HEADER + stringify({ services }, { lineWidth: 0, aliasDuplicateObjects: false });
}

function service(project: string, name: string, build: Entry = {}): Entry {
  return {
    image: `\${IMAGE_PREFIX:-${project}}/${serviceName(name)}:\${IMAGE_TAG:-latest}`,
    build: { context: ".", ...build },
    env_file: [{ path: ".env", required: false }],
    environment: { PORT: CONTAINER_PORT },
    // Longer than the requests in flight are given to finish.
    stop_grace_period: "35s",
  };
}

function subgraphService(project: string, name: string): Entry {
  const build = { dockerfile: SUBGRAPH_DOCKERFILE, args: { SUBGRAPH: name } };
  return { [serviceName(name)]: service(project, name, build) };
}

function routingUrl(name: string): Entry {
  return { [routingVariable(name)]: `http://${serviceName(name)}:${CONTAINER_PORT}/graphql` };
}

function dependency(name: string): Entry {
  return { [serviceName(name)]: { condition: "service_healthy" } };
}

/** It is also a host's name, and a part of an image's. */
function serviceName(name: string): string {
  return (name.toLowerCase().match(/[a-z\d]+/g) ?? []).join("-");
}
