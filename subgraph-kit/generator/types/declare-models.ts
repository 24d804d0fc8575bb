import {
  type GraphQLAbstractType,
  type GraphQLEnumType,
  type GraphQLInputObjectType,
  GraphQLNonNull,
  type GraphQLObjectType,
  getNullableType,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isNonNullType,
  isObjectType,
  isScalarType,
} from "graphql";
import type { FieldSet } from "../../schema/field-set.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { fieldsOf } from "../project.js";
import { asksForResolver, type Field, isRootType } from "./asks-for-resolver.js";
import {
  block,
  declareInterface,
  declareType,
  docComment,
  indent,
  isInherited,
  type Property,
  unionLines,
} from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";
import { replacesProperty, tellsConcreteType } from "./written-code.js";

/** Declares a type for each of the schema's: the user's own if one is bound, or else a new one. */
export function declareModels(printer: TypePrinter): void {
  const { project, names, models, declarations } = printer;
  const keyed = fieldsInKeys(project.subgraph);
  const fits: Property[] = [];
  for (const type of project.types.filter((each) => !isScalarType(each))) {
    const name = names.of(type);
    const bound = models.get(type.name);
    if (bound) {
      declarations.push(declareType(name, bound.code, type));
      if (!isInputObjectType(type)) continue;
      fits.push({ name, type: `$Fits<${inputShape(type, printer).trimStart()}, ${name}>` });
    } else if (isObjectType(type)) declarations.push(...objectModels(type, keyed, printer));
    else if (isInputObjectType(type)) declarations.push(inputModel(type, printer));
    else if (isEnumType(type)) declarations.push(declareType(name, enumValues(type), type));
    else if (isAbstractType(type)) declarations.push(abstractModel(type, printer));
  }
  if (fits.length === 0) return;
  const description = "Inputs are not converted, so each must fit the type that it is bound to.";
  declarations.push(declareInterface("$BoundInputs", fits, { description }));
}

function objectModels(type: GraphQLObjectType, keyed: Set<string>, printer: TypePrinter): string[] {
  const { subgraph, config } = printer.project;
  const name = printer.names.of(type);
  const isBare = !config.value.models_only && isRootType(subgraph.schema, type);
  if (isBare) return [declareType(name, "object", type)];

  const model = declareInterface(name, propertiesOf(type, keyed, "model", printer), type);
  const reference = printer.references.get(type);
  if (!reference) return [model];
  const description = `What resolvers may return as ${type.name}: an ID in its key may be a number.`;
  const loose = propertiesOf(type, keyed, "result", printer);
  return [model, declareInterface(reference, loose, { description })];
}

function propertiesOf(
  type: GraphQLObjectType,
  keyed: Set<string>,
  sideOfKeys: "model" | "result",
  printer: TypePrinter,
): Property[] {
  const { subgraph, config } = printer.project;
  const isWhole = config.value.models_only;
  const properties = new Map<string, Property>();
  for (const field of fieldsOf(type)) {
    const presence = isWhole ? "always" : presenceOf(type, field, keyed, printer);
    const { property } = subgraph.bindings.ofField(type, field);
    if (presence === "never" || properties.has(property)) continue;
    // Left out, such a property would be read from the object's prototype.
    const mayBeNull = !isNonNullType(field.type) && !isInherited(property);
    const optional = presence === "sometimes" || mayBeNull;
    const inherited = optional && isInherited(property) ? " | globalThis.Function" : "";
    const side = keyed.has(`${type.name}.${field.name}`) ? sideOfKeys : "model";
    const code = printer.print(field.type, side) + inherited;
    properties.set(property, { name: property, type: code, optional, about: field });
  }
  const typename = { name: "__typename", type: `"${type.name}"`, optional: true };
  return [typename, ...properties.values()];
}

/** Whether the objects that resolvers and finders return hold a field. */
function presenceOf(
  type: GraphQLObjectType,
  field: Field,
  keyed: Set<string>,
  { project }: TypePrinter,
): "always" | "sometimes" | "never" {
  const { subgraph, isFromPlugin } = project;
  const coordinate = `${type.name}.${field.name}`;
  if (asksForResolver(subgraph, type, field)) return "never";
  const entity = subgraph.entities.get(type.name);
  if (entity?.requires.has(field.name) || isFromPlugin(type.name, field.name)) return "sometimes";
  if (!subgraph.isExternal(type, field)) {
    return !keyed.has(coordinate) && replacesProperty(project, type, field)
      ? "sometimes"
      : "always";
  }

  const selects = ({ fields }: FieldSet): boolean => fields.some(({ name }) => name === field.name);
  if (entity?.keys.every((key) => selects(key.fields))) return "always";
  const isHeld = keyed.has(coordinate) || subgraph.provided.has(coordinate);
  return isHeld || subgraph.settings.requires === "explicit" ? "sometimes" : "never";
}

function fieldsInKeys({ entities }: Subgraph): Set<string> {
  const coordinates = ({ type, fields }: FieldSet): string[] =>
    fields.flatMap(({ name, children }) => [
      `${type.name}.${name}`,
      ...(children ? coordinates(children) : []),
    ]);
  const keys = [...entities.values()].flatMap((entity) => entity.keys);
  return new Set(keys.flatMap((key) => coordinates(key.fields)));
}

/** A union of the concrete types, which also lets each narrow an interface's fields. */
function abstractModel(type: GraphQLAbstractType, { project, names }: TypePrinter): string {
  const possible = project.subgraph.schema.getPossibleTypes(type);
  const typename = tellsConcreteType(project, type) ? "__typename?" : "__typename";
  const members = possible.map((each) => `({ ${typename}: "${each.name}" } & ${names.of(each)})`);
  return declareType(names.of(type), unionLines(members.sort()), type);
}

function enumValues(type: GraphQLEnumType): string {
  const lines = type.getValues().map((value) => `${docComment(value)}| "${value.name}"`);
  return `\n${indent(lines.join("\n"))}`;
}

function inputModel(type: GraphQLInputObjectType, printer: TypePrinter): string {
  const name = printer.names.of(type);
  if (type.isOneOf) return declareType(name, inputShape(type, printer), type);
  return `${docComment(type)}export interface ${name} ${inputShape(type, printer)}`;
}

function inputShape(type: GraphQLInputObjectType, printer: TypePrinter): string {
  const fields = Object.values(type.getFields());
  if (!type.isOneOf) return block(fields.map((field) => printer.input(field)));
  const only = (chosen: (typeof fields)[number]): Property[] =>
    fields.map((field) =>
      field === chosen
        ? printer.input({ ...field, type: new GraphQLNonNull(getNullableType(field.type)) })
        : { name: field.name, type: "never", optional: true },
    );
  return unionLines(fields.map((field) => block(only(field))));
}
