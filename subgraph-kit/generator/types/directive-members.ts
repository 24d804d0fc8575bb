import { type GraphQLDirective, isSpecifiedDirective } from "graphql";
import { HANDLED_LOCATIONS } from "../../runtime/middleware/directive-handlers.js";
import { directivesNeedingHandlers } from "../../schema/needs-handler.js";
import { TOP_LEVEL } from "../stubs/stub.js";
import type { Member } from "./member.js";
import { declareInterface, pascalCase } from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";

/** The handler of each directive. A guard without one would guard nothing, so most are required. */
export function directiveMembers(printer: TypePrinter): Member[] {
  const { subgraph } = printer.project;
  const { schema, builtIns, hiddenDirectives } = subgraph;
  const needed = directivesNeedingHandlers(subgraph);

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

function declareArguments({ name, args }: GraphQLDirective, printer: TypePrinter): string {
  if (args.length === 0) return "{}";
  const typeName = printer.names.claim(`${pascalCase(name)}DirectiveArgs`);
  const properties = args.map((argument) => printer.input(argument));
  printer.declarations.push(declareInterface(typeName, properties));
  return typeName;
}
