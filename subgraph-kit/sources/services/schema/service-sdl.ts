import {
  type ConstDirectiveNode,
  type DefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Source,
} from "graphql";
import { argumentValue } from "../../../../common/applied-directives.js";
import { remember } from "../../../../common/remember.js";
import { readFederationLink } from "../../../schema/federation-link.js";
import { parseSources } from "../../../schema/parse-sources.js";
import type { ExposedService } from "./exposed-service.js";
import { type Declared, printType } from "./print-type.js";

interface DeclaredType extends Declared {
  readonly directives: ConstDirectiveNode[];
}

/** The SDL that each service adds. What is declared already, by the user above all, stays as it is. */
export function serviceSdl(
  services: readonly ExposedService[],
  written: readonly DefinitionNode[],
): Source[] {
  const definitions = [...written];
  return services.map((service) => {
    const name = `the schema of "${service.entry.name}"`;
    const source = new Source(printMissing(service, definitions), name);
    definitions.push(...parseSources(source, name));
    return source;
  });
}

/** The names in a key's fields or paths, in an order that makes equal keys equal. */
export function keyIdentity(fields: Iterable<string>): string {
  return [...new Set([...fields].join(" ").match(/\w+/g))].sort().join(" ");
}

function printMissing(
  { exposure, finders }: ExposedService,
  definitions: readonly DefinitionNode[],
): string {
  const { nameOf } = readFederationLink(definitions);
  const declaredTypes = readDeclared(definitions);
  const printed = [...exposure.types.values()].map((type) => {
    const declared = declaredTypes.get(type.name) ?? nothingDeclared();
    const applied = (directive: string): ConstDirectiveNode[] =>
      declared.directives.filter(({ name }) => name.value === nameOf(directive));
    const known = applied("key").map((key) => keyIdentity([String(argumentValue(key, "fields"))]));
    const keys = new Map(
      finders
        .filter((finder) => finder.type === type)
        .map(({ key }) => [keyIdentity(key.values()), printKey([...key.values()])]),
    );
    const directives = [...keys]
      .filter(([identity]) => !known.includes(identity))
      .map(([, fields]) => `@${nameOf("key")}(fields: "${fields}")`);
    // On a type, it covers only the fields of the block that it stands on.
    if (applied("shareable").length > 0) directives.push(`@${nameOf("shareable")}`);
    return printType(type, exposure, declared, directives);
  });
  return printed.filter(Boolean).join("\n\n");
}

/** `shop.id` and `sku` give `shop { id } sku`. */
function printKey(paths: readonly string[]): string {
  const names = new Set(paths.map((path) => path.replace(/\..*/, "")));
  const fields = [...names].map((name) => {
    const inside = paths.filter((path) => path.startsWith(`${name}.`));
    const inner = printKey(inside.map((path) => path.slice(name.length + 1)));
    return inner ? `${name} { ${inner} }` : name;
  });
  return fields.join(" ");
}

function readDeclared(definitions: readonly DefinitionNode[]): Map<string, DeclaredType> {
  const types = new Map<string, DeclaredType>();
  for (const node of definitions) {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) continue;
    const declared = remember(types, node.name.value, nothingDeclared);
    declared.isDefined ||= isTypeDefinitionNode(node);
    declared.directives.push(...(node.directives ?? []));
    const members = [
      ...(("fields" in node && node.fields) || []),
      ...(("values" in node && node.values) || []),
      ...(("types" in node && node.types) || []),
    ];
    for (const { name } of members) declared.members.add(name.value);
    for (const { name } of ("interfaces" in node && node.interfaces) || []) {
      declared.interfaces.add(name.value);
    }
  }
  return types;
}

function nothingDeclared(): DeclaredType {
  return { isDefined: false, members: new Set(), interfaces: new Set(), directives: [] };
}
