import { isObjectType } from "graphql";
import { importPath } from "../import-path.js";
import { fieldsOf, type Project } from "../project.js";
import { declareModels } from "./declare-models.js";
import { declareResolvers, type Group, stubsOf } from "./declare-resolvers.js";
import { directiveMembers } from "./directive-members.js";
import { declareArguments } from "./field-members.js";
import { helpersFor, PARTIAL_RESOLVERS } from "./helpers.js";
import { declareMembers, type Member } from "./member.js";
import { declareType, operand } from "./syntax.js";
import { TypePrinter } from "./type-printer.js";
import { importType } from "./type-reference.js";

export interface PrintedTypes {
  readonly text: string;
  /** What `resolvers` and `directives` may hold. */
  readonly groups: readonly Group[];
  readonly handlers: readonly Member[];
}

/** The generated module of types. It has no code that runs. */
export async function printTypes(project: Project): Promise<PrintedTypes> {
  const printer = await TypePrinter.create(project);
  const { declarations, context } = printer;
  declareModels(printer);

  if (project.config.value.models_only) {
    for (const type of project.types.filter(isObjectType)) {
      for (const field of fieldsOf(type)) declareArguments(type, field, printer);
    }
    return { text: moduleOf(declarations, "unknown"), groups: [], handlers: [] };
  }

  const contextType = context ? `${operand(context)} & $.BaseContext` : "$.BaseContext";
  declarations.unshift(declareType("Context", contextType));
  const groups = declareResolvers(printer);
  if (project.layout.split) declarations.push(PARTIAL_RESOLVERS);
  const handlers = directiveMembers(
    printer,
    groups.flatMap(({ members }) => stubsOf(members)),
  );
  declarations.push(declareMembers("DirectiveHandlers", handlers));

  const { types, entry } = project.layout;
  const loaders = project.hasLoaders
    ? `typeof ${importType(importPath(types, entry), "loaders")}`
    : "unknown";
  const text = `import type * as $ from "sennit/subgraph";\n\n${moduleOf(declarations, loaders)}`;
  return { text, groups, handlers };
}

function moduleOf(declarations: readonly string[], loaders: string): string {
  const body = declarations.join("\n\n");
  return `${[body, ...helpersFor(body, loaders)].join("\n\n")}\n`;
}
