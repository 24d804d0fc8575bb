import { type GraphQLInterfaceType, type GraphQLObjectType, isNonNullType } from "graphql";
import { fieldsOf, schemaFileOf } from "../project.js";
import type { Stub } from "../stubs/stub.js";
import { isImplemented } from "../stubs/written-resolvers.js";
import { asksForResolver, type Field, isComputed, isRootType } from "./asks-for-resolver.js";
import type { Member, Need } from "./member.js";
import { declareInterface, pascalCase } from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";
import { inheritsResolver, replacesProperty } from "./written-code.js";

/** The resolver of each of a type's fields. It declares their arguments and required fields. */
export function fieldMembers(type: GraphQLObjectType, printer: TypePrinter): Member[] {
  return fieldsOf(type).map((field) => {
    const { need, isMissing } = needOf(type, field, printer);
    const stub = isMissing ? stubOf(type, field, printer) : undefined;
    return { name: field.name, type: resolverType(type, field, printer), need, about: field, stub };
  });
}

/** Resolvers that the interface's implementations inherit. Once written, they are relied on. */
export function interfaceMembers(type: GraphQLInterfaceType, printer: TypePrinter): Member[] {
  const { subgraph, written, hasNarrowTypes } = printer.project;
  if (hasNarrowTypes) return [];
  const models = subgraph.schema.getPossibleTypes(type).map((each) => printer.names.of(each));
  const parent = models.sort().join(" | ") || "never";
  return Object.values(type.getFields()).map((field) => {
    const kind = subgraph.bindings.ofField(type, field).batch ? "BatchResolver" : "Resolver";
    const args = declareArguments(type, field, printer);
    const code = `$.${kind}<${parent}, ${args}, Context, ${printer.print(field.type, "result")}, $Info>`;
    const need = isImplemented(written, type.name, field.name) ? "required" : "optional";
    return { name: field.name, type: code, need, about: field };
  });
}

/** The type of a field's arguments, which is declared if it has any. */
export function declareArguments(
  type: GraphQLObjectType | GraphQLInterfaceType,
  field: Field,
  printer: TypePrinter,
): string {
  if (field.args.length === 0) return "{}";
  const name = printer.names.claim(`${type.name}${pascalCase(field.name)}Args`);
  const properties = field.args.map((argument) => printer.input(argument));
  printer.declarations.push(declareInterface(name, properties));
  return name;
}

function resolverType(type: GraphQLObjectType, field: Field, printer: TypePrinter): string {
  const { schema, bindings } = printer.project.subgraph;
  const args = declareArguments(type, field, printer);
  const result = printer.print(field.type, "result");
  if (type === schema.getSubscriptionType()) {
    return `$.SubscriptionResolver<"${field.name}", ${args}, Context, ${result}, $Info>`;
  }
  const { batch } = bindings.ofField(type, field);
  const isBare = isRootType(schema, type) && !printer.models.has(type.name);
  const parent = isBare ? "unknown" : printer.names.of(type);
  const kind = batch ? "BatchResolver" : "Resolver";
  return `$.${kind}<${parent}, ${args}, Context, ${result}, ${infoType(type, field, printer)}>`;
}

function infoType(type: GraphQLObjectType, field: Field, printer: TypePrinter): string {
  const { subgraph } = printer.project;
  const fieldSet = subgraph.entities.get(type.name)?.requires.get(field.name);
  if (!fieldSet || !isComputed(subgraph, type, field)) return "$Info";
  const name = printer.names.claim(`${type.name}${pascalCase(field.name)}Requires`);
  printer.declarations.push(declareInterface(name, printer.selected(fieldSet)));
  const { batch } = subgraph.bindings.ofField(type, field);
  return `$.RequiresInfo<${batch ? `readonly ${name}[]` : name}, $Loaders>`;
}

/** `isMissing` says that a resolver is certainly needed, which is when a stub helps. */
function needOf(
  type: GraphQLObjectType,
  field: Field,
  printer: TypePrinter,
): { need: Need; isMissing?: boolean } {
  const { project } = printer;
  const { subgraph, isFromPlugin } = project;
  if (isFromPlugin(type.name, field.name) || inheritsResolver(project, type, field))
    return { need: "optional" };
  const { property, resolver, batch } = subgraph.bindings.ofField(type, field);
  const entity = subgraph.entities.get(type.name);

  if (subgraph.isExternal(type, field) && !resolver && !batch) {
    // Another subgraph resolves it, unless it is part of a key or this one provides it.
    const isKey = entity?.keys.some((key) => key.fields.fields.some((f) => f.name === field.name));
    if (!isKey && !subgraph.provided.has(`${type.name}.${field.name}`)) return { need: "optional" };
  }
  if (asksForResolver(subgraph, type, field)) return { need: "required", isMissing: true };
  const model = printer.models.get(type.name);
  if (!model) {
    const isReliedOn = isNonNullType(field.type) && replacesProperty(project, type, field);
    return { need: isReliedOn ? "required" : "optional" };
  }

  // These are filled in only on the paths that ask for them.
  const isOccasional = entity?.requires.has(field.name) || subgraph.isExternal(type, field);
  const result = printer.print(field.type, "result") + (isOccasional ? " | undefined" : "");
  const renamed = property === field.name ? "" : `, "${field.name}"`;
  const when = `$Unsupplied<${printer.names.of(type)}, ${JSON.stringify(property)}, ${result}${renamed}>`;
  return { need: { when }, isMissing: model.properties && !model.properties.includes(property) };
}

function stubOf(type: GraphQLObjectType, field: Field, printer: TypePrinter): Stub {
  const { subgraph } = printer.project;
  const isRoot = isRootType(subgraph.schema, type);
  const { batch } = subgraph.bindings.ofField(type, field);
  const parent = isRoot ? "root" : batch ? "parents" : "parent";
  const coordinate = `${type.name}.${field.name}`;
  return {
    group: type.name,
    member: field.name,
    parameters: [parent, "args", "context", ...(isComputed(subgraph, type, field) ? ["info"] : [])],
    method: type === subgraph.schema.getSubscriptionType() ? "subscribe" : undefined,
    subjects: [type.name, coordinate, ...(isRoot ? [field.name] : [])],
    schemaFile: schemaFileOf(field),
  };
}
