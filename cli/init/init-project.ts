import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../common/problem.js";
import { writeWhole } from "../../common/write-whole.js";
import { isInCommonJsPackage } from "../../subgraph-kit/generator/fit-module-format.js";
import { generate } from "../../subgraph-kit/generator/index.js";
import { FIRST_TEST, forCommonJs } from "./first-test.js";
import { isTaken } from "./is-taken.js";
import { packageName } from "./package-files.js";
import { planPackage } from "./plan-package.js";
import { COMPOSE, composeWith } from "./production/compose-file.js";
import { SUBGRAPH_DOCKERFILE } from "./production/docker-files.js";
import { graphFiles, loneSubgraphFiles } from "./production/production-files.js";
import {
  type Files,
  type InitOptions,
  type Project,
  routingVariable,
  type SubgraphScaffold,
} from "./scaffold.js";
import { STARTER_GRAPH } from "./starter-graph.js";
import { starterSubgraph } from "./starter-subgraph.js";
import { FIRST_PORT, newSupergraphYaml, SupergraphFile } from "./supergraph-file.js";

const SUPERGRAPH = "supergraph.yaml";
const RUN_TESTS = "node --import tsx --test";

/** Scaffolds a graph or a subgraph. If any file is in the way, nothing is written. */
export async function initProject(folder: string, options: InitOptions): Promise<void> {
  const project = await planProject(folder, options);
  refuseToOverwrite(folder, project);
  const { files, install, notes } = await planPackage(folder, project);

  const isCommonJs = !("package.json" in files) && isInCommonJsPackage(resolve(folder));
  const own = isCommonJs ? forCommonJs(project.files) : project.files;
  for (const [path, content] of Object.entries({ ...own, ...files })) {
    await writeWhole(join(folder, path), content);
    console.log(`Created ${join(folder, path)}`);
  }
  for (const subgraph of project.subgraphFolders) await generate(join(folder, subgraph));
  for (const [path, content] of Object.entries(project.edits ?? {})) {
    await writeWhole(join(folder, path), content);
    console.log(`Added "${options.subgraph}" to ${join(folder, path)}`);
  }

  for (const note of [...(project.notes ?? []), ...notes]) console.error(note);

  const enter = resolve(folder) === process.cwd() ? [] : [`cd ${quoted(folder)}`];
  const start = "package.json" in files ? "npm start" : `npx ${project.scripts.start}`;
  console.error(["\nNext:", ...enter, ...install, start].join("\n  "));
}

async function planProject(
  folder: string,
  { subgraph: name, from }: InitOptions,
): Promise<Project> {
  if (name === undefined) {
    const { files, ...graph } = graphOf(STARTER_GRAPH);
    return {
      ...graph,
      files: { [SUPERGRAPH]: newSupergraphYaml(STARTER_GRAPH), ...files },
      production: (shipping) => graphFiles(graph.subgraphFolders, shipping),
    };
  }
  const scaffold = async (port: number, into: string, root?: string): Promise<SubgraphScaffold> => {
    if (from === undefined) return starterSubgraph(name, port, root);
    const { sourceSubgraph } = await import("./from/source-subgraph.js");
    return sourceSubgraph(from, { name, port, folder: into, root });
  };
  if (!existsSync(join(folder, SUPERGRAPH))) {
    const alone = await scaffold(FIRST_PORT, folder, "./");
    const test = FIRST_TEST in alone.files ? `${RUN_TESTS} *.test.ts` : undefined;
    return {
      ...alone,
      subgraphFolders: ["."],
      scripts: { start: "sennit serve", test },
      production: (shipping) => loneSubgraphFiles(name, shipping),
    };
  }
  const supergraph = await SupergraphFile.read(join(folder, SUPERGRAPH));
  const subgraph = await scaffold(supergraph.unusedPort(), join(folder, name));
  const edits: Files = { [SUPERGRAPH]: supergraph.with(subgraph) };
  const notes = [...(subgraph.notes ?? [])];
  if (existsSync(join(folder, COMPOSE)) && existsSync(join(folder, SUBGRAPH_DOCKERFILE))) {
    const compose = await composeWith(join(folder, COMPOSE), packageName(folder), name);
    if (compose) edits[COMPOSE] = compose;
    else
      notes.push(
        `Add "${name}" to ${COMPOSE} yourself, and give the gateway ${routingVariable(name)}.`,
      );
  }
  return { ...subgraph, ...graphOf([subgraph]), edits, notes };
}

function graphOf(subgraphs: readonly SubgraphScaffold[]): Project {
  const files = subgraphs.flatMap(({ name, files }) =>
    Object.entries(files).map(([path, content]) => [join(name, path), content]),
  );
  const subgraphFolders = subgraphs.map(({ name }) => name);
  const scripts = { start: "sennit dev", test: `${RUN_TESTS} */*.test.ts` };
  return { files: Object.fromEntries(files), subgraphFolders, scripts };
}

function refuseToOverwrite(folder: string, { files, subgraphFolders }: Project): void {
  const generated = subgraphFolders.map((subgraph) => join(subgraph, "generated"));
  const problems = [...Object.keys(files), ...generated]
    .filter((path) => isTaken(join(folder, path)))
    .map((path) => {
      const hint = path === SUPERGRAPH ? " To add to this graph, use --subgraph NAME." : "";
      const message = `This already exists, so nothing was written.${hint}`;
      return { message, place: { file: join(folder, path) } };
    });
  if (problems.length > 0) throw new InputError(problems);
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
