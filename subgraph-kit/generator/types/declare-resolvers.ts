import {
  type GraphQLAbstractType,
  type GraphQLEnumType,
  type GraphQLNamedType,
  isAbstractType,
  isEnumType,
  isInterfaceType,
  isObjectType,
  isScalarType,
} from "graphql";
import type { Stub } from "../stubs/stub.js";
import { isImplemented } from "../stubs/written-resolvers.js";
import { fieldMembers, interfaceMembers } from "./field-members.js";
import { finderMembers, referenceMember } from "./finder-members.js";
import { declareMembers, type Member, type Need, needOfGroup } from "./member.js";
import { inline } from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";
import { tellsConcreteType } from "./written-code.js";

/** A property of `resolvers`. A scalar or an enum has no members of ours. */
export interface Group extends Member {
  readonly members?: readonly Member[];
}

/** Declares `Resolvers` and its parts, and gives its properties. */
export function declareResolvers(printer: TypePrinter): Group[] {
  const { types, subgraph } = printer.project;
  const groups = new Map<string, Group>();
  for (const type of types) {
    const group = groupOf(type, printer);
    if (group) groups.set(type.name, group);
  }

  const entities = types.flatMap(({ name }) => subgraph.entities.get(name) ?? []);
  const finders = entities.flatMap((entity) => finderMembers(entity, printer));
  if (finders.length > 0) {
    printer.declarations.push(declareMembers("Finders", finders));
    // The resolvers of a type that is called "Entity" sit beside the finders.
    const namesake = groups.get("Entity");
    const type = namesake?.members ? `Finders & ${namesake.type}` : "Finders";
    const members = [...(namesake?.members ?? []), ...finders];
    groups.set("Entity", {
      name: "Entity",
      type,
      members,
      need: needOfGroup("Entity", type, members),
    });
  }

  const description = "What this subgraph has to resolve, and what else it may.";
  printer.declarations.push(declareMembers("Resolvers", [...groups.values()], { description }));
  return [...groups.values()];
}

export function stubsOf(members: readonly Member[] = []): Stub[] {
  return members.flatMap(({ stub }) => stub ?? []);
}

function groupOf(type: GraphQLNamedType, printer: TypePrinter): Group | undefined {
  const { name } = type;
  if (isScalarType(type)) {
    return { name, type: 'import("graphql").GraphQLScalarType', need: needOfScalar(name, printer) };
  }
  if (isEnumType(type)) return printer.models.has(name) ? enumMapping(type, printer) : undefined;

  const entity = printer.project.subgraph.entities.get(name);
  const members = [
    ...(isObjectType(type) ? [...fieldMembers(type, printer), ...isTypeOf(type, printer)] : []),
    ...(isInterfaceType(type) ? interfaceMembers(type, printer) : []),
    ...(isAbstractType(type) ? [resolveType(type, printer)] : []),
    ...(entity ? referenceMember(entity, printer) : []),
  ];
  if (members.length === 0) return undefined;
  const typeName = printer.names.claim(`${name}Resolvers`);
  printer.declarations.push(declareMembers(typeName, members));
  return { name, type: typeName, members, need: needOfGroup(name, typeName, members) };
}

function isTypeOf(type: GraphQLNamedType, { project }: TypePrinter): Member[] {
  if (!project.concreteTypes.has(type.name)) return [];
  return [{ name: "__isTypeOf", type: "$TypeTest<unknown, boolean>", need: "optional" }];
}

/** Without a parser, a scalar's value is whatever JSON held, and so never a `Date`, say. */
function needOfScalar(name: string, { scalars, project }: TypePrinter): Need {
  const scalar = scalars.get(name);
  if (!scalar?.isChosen || scalar.input === "unknown" || project.isFromPlugin(name))
    return "optional";
  return { when: `$Unless<${scalar.input}, $Json, "${name}">` };
}

/** A bound enum needs its values mapped, unless they are spelled as in the schema. */
function enumMapping(type: GraphQLEnumType, { names, project }: TypePrinter): Group {
  const { name } = type;
  const model = names.of(type);
  const values = type.getValues().map((value) => value.name);
  const spelled = values.map((value) => `"${value}"`).join(" | ");
  const when = `$Unless<${spelled}, \`\${${model} & string}\`, "${name}">`;
  const mapping = inline(values.map((value) => ({ name: value, type: model })));
  return { name, type: mapping, need: project.isFromPlugin(name) ? "optional" : { when } };
}

/** Generated abstract types carry `__typename`, unless this is written. A bound one may not. */
function resolveType(type: GraphQLAbstractType, { project, names, models }: TypePrinter): Member {
  const possible = project.subgraph.schema.getPossibleTypes(type);
  const typenames =
    possible
      .map(({ name }) => `"${name}"`)
      .sort()
      .join(" | ") || "never";
  const name = "__resolveType";
  const isOpen = models.has(type.name) && !project.isFromPlugin(type.name, name);
  const when = `$Unless<${names.of(type)}, { __typename: ${typenames} }, "${name}">`;
  const code = `$TypeTest<${names.of(type)}, ${typenames}>`;
  if (isOpen) return { name, type: code, need: { when } };
  const isReliedOn =
    isImplemented(project.written, type.name, name) && tellsConcreteType(project, type);
  return { name, type: code, need: isReliedOn ? "required" : "optional" };
}
