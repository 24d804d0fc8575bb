import { existsSync } from "node:fs";
import { type GraphQLDirective, isObjectType, isSpecifiedDirective } from "graphql";
import { appliedDirectives, type SchemaElement } from "../../../common/applied-directives.js";
import { HANDLED_LOCATIONS } from "../../runtime/middleware/directive-handlers.js";
import { isGuard } from "../../schema/directive-purpose.js";
import { directivesNeedingHandlers, handledElements } from "../../schema/needs-handler.js";
import type { Project } from "../project.js";
import { labelOf, type Stub, TOP_LEVEL } from "../stubs/stub.js";
import { hiddenPartOf, isWritten } from "../stubs/written-resolvers.js";
import type { Member } from "./member.js";
import { declareInterface, pascalCase } from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";

/**
 * The handler of each directive. One that is in use is required, and gets a stub that throws,
 * unless that would break a field which works without it. A guard's field never does.
 */
export function directiveMembers(printer: TypePrinter, resolverStubs: readonly Stub[]): Member[] {
  const { subgraph, writtenHandlers } = printer.project;
  const { schema, builtIns, hiddenDirectives } = subgraph;
  const needed = directivesNeedingHandlers(subgraph).filter(
    (directive) =>
      isGuard(directive) ||
      isWritten(writtenHandlers, TOP_LEVEL, directive.name) ||
      hiddenPartOf(writtenHandlers, TOP_LEVEL) ||
      !isOnWorkingField(directive, printer.project, resolverStubs),
  );

  const hasHandler = (directive: GraphQLDirective): boolean =>
    !isSpecifiedDirective(directive) &&
    !builtIns.has(`@${directive.name}`) &&
    !hiddenDirectives.has(directive.name) &&
    directive.locations.some((location) => HANDLED_LOCATIONS.includes(location));

  return schema
    .getDirectives()
    .filter(hasHandler)
    .map((directive): Member => {
      const { name } = directive;
      const type = `$.DirectiveHandler<${declareArguments(directive, printer)}, Context>`;
      if (!needed.includes(directive)) return { name, type, need: "optional", about: directive };
      const stub = { group: TOP_LEVEL, member: name, parameters: ["call", "next"], subjects: [] };
      return { name, type, need: "required", about: directive, stub };
    });
}

function isOnWorkingField(
  { name }: GraphQLDirective,
  { types, layout, plugins, written }: Project,
  resolverStubs: readonly Stub[],
): boolean {
  const canServe = existsSync(layout.entry) || plugins.some((plugin) => plugin.resolvers);
  const unwritten = new Set(
    resolverStubs.filter(({ group, member }) => !isWritten(written, group, member)).map(labelOf),
  );
  const working = types.flatMap((type): SchemaElement[] => {
    if (!isObjectType(type)) return handledElements(type);
    const fields = Object.values(type.getFields()).filter(
      (f) => !unwritten.has(`${type}.${f.name}`),
    );
    return [type, ...fields.flatMap((field) => [field, ...field.args])];
  });
  return canServe && working.some((element) => appliedDirectives(element, name).length > 0);
}

function declareArguments({ name, args }: GraphQLDirective, printer: TypePrinter): string {
  if (args.length === 0) return "{}";
  const typeName = printer.names.claim(`${pascalCase(name)}DirectiveArgs`);
  const properties = args.map((argument) => printer.input(argument));
  printer.declarations.push(declareInterface(typeName, properties));
  return typeName;
}
