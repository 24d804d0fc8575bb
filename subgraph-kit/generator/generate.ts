import { resolve } from "node:path";
import type { Problem } from "../../common/problem.js";
import { loadSubgraphConfig, subgraphConfigFile } from "../config/load-subgraph-config.js";
import { type OpenSubgraph, openSubgraph } from "../config/open-subgraph.js";
import { serviceFiles, stitchingModules } from "../sources/load-sources.js";
import { type Change, changesToGenerated, changeToModule, isUpToDate } from "./changes.js";
import { fitModuleFormat } from "./fit-module-format.js";
import { importedFiles } from "./imported-files.js";
import { layoutOf, refuseOverlap } from "./layout.js";
import type { GeneratedFile, Plugin } from "./plugin.js";
import { printSchemaModule } from "./print-schema-module.js";
import { type Project, readProject } from "./project.js";
import { type PlannedStubs, planStubs } from "./stubs/plan-stubs.js";
import { printResolverIndex } from "./stubs/split-resolvers.js";
import { printTypes } from "./types/print-types.js";
import { findUnparsedScalars } from "./types/scalar-types.js";
import { UserCode } from "./user-code/user-code.js";

export interface GenerateOptions {
  /** Writes nothing. The result says what would change. */
  readonly check?: boolean | undefined;
}

export interface GenerateResult {
  /** The files that were written or removed, as absolute paths. */
  readonly changed: readonly string[];
  /** The stubs that were added, such as `Query.products`. */
  readonly stubs: readonly string[];
  /** Orphans, directives with no handler, and places where stubs could not be added. */
  readonly warnings: readonly Problem[];
  /** The config, the schema's files and the user's modules that were read, as absolute paths. */
  readonly inputs: readonly string[];
}

/**
 * Generates types, missing stubs and the published SDL for the `subgraph.yaml` in `folder`. If the
 * input has faults, it rejects with all of them in its message, and no file changes.
 */
export async function generate(
  folder = ".",
  { check = false }: GenerateOptions = {},
): Promise<GenerateResult> {
  const config = await loadSubgraphConfig(folder);
  refuseOverlap(layoutOf(config), config);
  const open = await openSubgraph(config, "generate");
  try {
    const project = await read(open);
    const { files, stubs, warnings } = await generateCode(project);
    const { generated } = project.layout;
    const modules = project.user.all;
    const toGenerated = await changesToGenerated(generated, fitModuleFormat(files, generated));
    const isTypes = ({ file }: Change): boolean => file === project.layout.types;
    const keepsTypes = check && toGenerated.some(isTypes) && (await hasNarrowTypes(project));
    const changes = [
      ...modules.filter((module) => module.changed).map(changeToModule),
      ...toGenerated.filter((change) => !(keepsTypes && isTypes(change))),
    ];
    if (!check) for (const change of changes) await change.apply();

    const named = [
      subgraphConfigFile(folder),
      ...open.sources.map(({ name }) => name),
      ...serviceFiles(open.config),
      ...(await importedFiles(stitchingModules(open.config).map(([, file]) => file))),
    ];
    const inputs = [...named.map((file) => resolve(file)), ...modules.map(({ file }) => file)];
    return { changed: changes.map(({ file }) => file), stubs, warnings, inputs };
  } finally {
    await open.close();
  }
}

/** Version 0.1 wrote these. They are as true to the schema, so an upgrade alone fails no check. */
async function hasNarrowTypes(project: Project): Promise<boolean> {
  const { text } = await printTypes({ ...project, hasNarrowTypes: true });
  return isUpToDate(project.layout.types, text);
}

/** What generating would say of the user's code. No file changes, and none of that code runs. */
export async function reviewCode(
  open: OpenSubgraph,
): Promise<{ readonly stubs: readonly string[]; readonly faults: readonly Problem[] }> {
  const project = await read(open);
  return planStubs(project, await printTypes(project));
}

function read(open: OpenSubgraph): Promise<Project> {
  const layout = layoutOf(open.config);
  const user = new UserCode((file) => file === layout.types || file === layout.split?.index);
  return readProject(open, layout, user);
}

async function generateCode(
  project: Project,
): Promise<Omit<PlannedStubs, "files"> & { files: GeneratedFile[] }> {
  const { config, layout, subgraph } = project;
  const types = await printTypes(project);
  const files: GeneratedFile[] = [{ path: layout.types, content: types.text }];
  let planned: PlannedStubs = { stubs: [], warnings: [], faults: [], files: [] };

  if (!config.value.models_only) {
    planned = await planStubs(project, types);
    files.push(
      { path: layout.published, content: subgraph.publishedSdl },
      { path: "schema.ts", content: printSchemaModule(project) },
    );
  }
  if (layout.split) {
    const content = printResolverIndex(planned.files, layout.split, layout.types);
    files.push({ path: layout.split.index, content });
  }
  for (const plugin of project.plugins as readonly Plugin[]) {
    files.push(...((await plugin.generateCode?.(subgraph, config.value)) ?? []));
  }
  return { ...planned, files, warnings: [...findUnparsedScalars(project), ...planned.warnings] };
}
