import { existsSync } from "node:fs";
import type { Problem } from "../../../common/problem.js";
import { findIdleGuards } from "../../schema/find-idle-guards.js";
import { directivesNeedingHandlers } from "../../schema/needs-handler.js";
import { failOn, problemAt } from "../../schema/schema-error.js";
import type { Project } from "../project.js";
import { stubsOf } from "../types/declare-resolvers.js";
import type { PrintedTypes } from "../types/print-types.js";
import { type AddedStubs, addExport, addStubs, type StubTarget } from "./add-stubs.js";
import { stubFileChooser } from "./choose-stub-file.js";
import { findOrphans } from "./find-orphans.js";
import { findMisnamedExports, findUnserved } from "./find-unserved.js";
import { removeEmptiedGroups, removeNeedlessStubs } from "./remove-needless-stubs.js";
import { linkEntry, refuseDuplicates } from "./split-resolvers.js";
import { labelOf, TOP_LEVEL } from "./stub.js";
import { isWritten } from "./written-resolvers.js";

export interface PlannedStubs {
  /** Such as `Query.products`. */
  readonly stubs: string[];
  readonly warnings: Problem[];
  /** The warnings that stop a server from starting, or that may leave a field unguarded. */
  readonly faults: Problem[];
  /** The files that export `resolvers`, new ones included. */
  readonly files: string[];
}

/** Adds and takes back stubs in the project's modules, in memory, and finds what is left over. */
export async function planStubs(project: Project, types: PrintedTypes): Promise<PlannedStubs> {
  const { config, layout, user, written } = project;
  refuseDuplicates(written);
  const known = types.groups.map(
    ({ name, members }) => [name, members?.map((member) => member.name) ?? "any"] as const,
  );

  const target: StubTarget = {
    exportName: "resolvers",
    typeName: layout.split ? "PartialResolvers" : "Resolvers",
    typesFile: layout.types,
    isPart: layout.split !== undefined,
    written,
    fileOf: stubFileChooser(config, layout),
  };
  const isOn = config.value.stubs.layout !== "none";
  const wanted = isOn ? types.groups.flatMap(({ members }) => stubsOf(members)) : [];
  const missing = wanted.filter(({ group, member }) => !isWritten(written, group, member));
  if (isOn) {
    removeNeedlessStubs(written, types.groups);
    removeEmptiedGroups(written, new Set(missing.map(({ group }) => group)));
  }
  const resolvers = await addStubs(wanted, target, user);
  failOn(await findUnserved(project, resolvers.added));
  if (layout.split) await linkEntry(layout.entry, layout.split, user);
  else if (isOn && wanted.length === 0 && !existsSync(layout.entry)) {
    await addExport(layout.entry, [], target, user);
  }

  const isMissing = new Set(missing);
  const handlers = await planHandlers(project, types);
  const faults = [
    ...findOrphans(written, new Map(known)),
    ...handlers.faults,
    ...findIdleGuards(project.subgraph),
    ...(await findMisnamedExports(project)),
  ];
  return {
    stubs: [...resolvers.added, ...handlers.added].map(labelOf),
    faults,
    warnings: [
      ...faults,
      ...(await findUnserved(
        project,
        wanted.filter((stub) => !isMissing.has(stub)),
      )),
      ...resolvers.warnings,
      ...handlers.warnings,
    ],
    files: [...new Set([...written.keys(), ...resolvers.added.map(target.fileOf)])].sort(),
  };
}

async function planHandlers(
  project: Project,
  { handlers }: PrintedTypes,
): Promise<AddedStubs & Pick<PlannedStubs, "faults">> {
  const { config, layout, user, subgraph, writtenHandlers: written } = project;
  const target: StubTarget = {
    exportName: "directives",
    typeName: "DirectiveHandlers",
    typesFile: layout.types,
    isPart: false,
    written,
    fileOf: () => layout.entry,
  };
  const isOn = config.value.stubs.layout !== "none";
  if (isOn) removeNeedlessStubs(written, [{ name: TOP_LEVEL, members: handlers }]);
  const { added, warnings } = await addStubs(isOn ? stubsOf(handlers) : [], target, user);

  const orphans = findOrphans(written, new Map(handlers.map(({ name }) => [name, "any"])));
  const idle = directivesNeedingHandlers(subgraph)
    .filter(({ name }) => handlers.some((each) => each.name === name && each.need === "optional"))
    .map(({ name, astNode }) =>
      problemAt(
        astNode?.name,
        `"@${name}" has no handler, so it does nothing, and guards nothing. Write one in the "directives" export, or list it under "generation_only_directives".`,
      ),
    );
  return { added, warnings, faults: [...orphans, ...idle] };
}
