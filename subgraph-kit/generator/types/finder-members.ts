import type { Entity, FieldTest, Key } from "../../schema/entity.js";
import type { FieldSet } from "../../schema/field-set.js";
import { needsFinder } from "../../schema/needs-finder.js";
import { schemaFileOf } from "../project.js";
import type { Stub } from "../stubs/stub.js";
import { isImplemented, isWritten } from "../stubs/written-resolvers.js";
import { asksForResolver } from "./asks-for-resolver.js";
import type { Member, Need } from "./member.js";
import { declareInterface, inline, pascalCase } from "./syntax.js";
import type { TypePrinter } from "./type-printer.js";
import { replacesProperty } from "./written-code.js";

/** What an entity has under `resolvers.Entity`. It declares the types of its keys. */
export function finderMembers(entity: Entity, printer: TypePrinter): Member[] {
  const keys = entity.keys.filter((key) => key.resolvable);
  return [...keys.map((key) => finder(entity, key, printer)), ...populator(entity, printer)];
}

/** `__resolveReference`, for a subgraph that is moving over type by type. */
export function referenceMember(entity: Entity, printer: TypePrinter): Member[] {
  const { type, allRequires } = entity;
  const keys = entity.keys.filter((key) => key.resolvable);
  if (keys.length === 0) return [];
  const shapes = keys.map((key) => inline(printer.selected(key.fields))).join(" | ");
  const required = (allRequires ? printer.selected(allRequires) : []).map((property) => ({
    ...property,
    optional: true,
  }));
  const rest = inline([{ name: "__typename", type: `"${type.name}"` }, ...required]);
  const code = `$.Finder<(${shapes}) & ${rest}, Context, ${printer.named(type, "result")}, $Info>`;
  const need = hasReferenceResolver(entity, printer) ? "required" : "optional";
  return [{ name: "__resolveReference", type: code, need }];
}

function hasReferenceResolver({ type }: Entity, { project }: TypePrinter): boolean {
  return isWritten(project.written, type.name, "__resolveReference");
}

function finder(entity: Entity, key: Key, printer: TypePrinter): Member {
  const keyType = printer.names.claim(`${key.singleName.replace(/^find/, "")}Key`);
  printer.declarations.push(declareInterface(keyType, printer.selected(key.fields)));

  // The runtime takes either form, so a stub of the other would displace the one that is written.
  const name =
    [key.finderName, key.multiName, key.singleName].find((each) =>
      isImplemented(printer.project.written, "Entity", each),
    ) ?? key.finderName;
  const isMulti = name === key.multiName;
  const kind = isMulti ? "MultiFinder" : "Finder";
  const type = `$.${kind}<${keyType}, Context, ${printer.named(entity.type, "result")}, $Info>`;
  const { need, isMissing } = needOf(entity, { ...key, finderName: name }, keyType, printer);
  const parameters = [isMulti ? "keys" : "key", "context"];
  return { name, type, need, stub: isMissing ? stubOf(entity, name, parameters) : undefined };
}

/** With no finder, resolvers get the key as their parent, so it has to pass for the model. */
function needOf(
  entity: Entity,
  key: Key,
  keyType: string,
  printer: TypePrinter,
): { need: Need; isMissing?: boolean } {
  const { subgraph, isFromPlugin } = printer.project;
  const { type } = entity;
  const isSupplied =
    [key.singleName, key.multiName].some((name) => isFromPlugin("Entity", name)) ||
    isFromPlugin(type.name, "__resolveReference");
  if (isSupplied || hasReferenceResolver(entity, printer)) return { need: "optional" };

  const isFinderWritten = isImplemented(printer.project.written, "Entity", key.finderName);
  const hasResolver: FieldTest = (owner, field) =>
    printer.models.has(owner.name) ||
    asksForResolver(subgraph, owner, field) ||
    isFromPlugin(owner.name, field.name) ||
    (!isFinderWritten && replacesProperty(printer.project, owner, field));
  if (needsFinder(subgraph, key, hasResolver)) return { need: "required", isMissing: true };

  const bound = selectionsIn(key.fields).filter((each) => printer.models.has(each.type.name));
  if (bound.length === 0) return { need: "optional" };
  const name = printer.names.of(type);
  const model = printer.models.has(type.name) ? `globalThis.Required<${name}>` : name;
  const isCovered = ({ type: owner, fields }: FieldSet): boolean | undefined =>
    printer.models.get(owner.name)?.properties?.every((p) => fields.some((f) => f.name === p));
  const when = `$Unless<${keyType}, ${model}, "${key.finderName}">`;
  return { need: { when }, isMissing: !bound.every(isCovered) };
}

function selectionsIn(fieldSet: FieldSet): FieldSet[] {
  const inner = fieldSet.fields.flatMap(({ children }) => (children ? selectionsIn(children) : []));
  return [fieldSet, ...inner];
}

function populator(entity: Entity, printer: TypePrinter): Member[] {
  const { subgraph, isFromPlugin } = printer.project;
  const { allRequires, populateName: name } = entity;
  if (!allRequires || subgraph.settings.requires !== "explicit") return [];

  const properties = printer.selected(allRequires);
  const requires = printer.names.claim(`${pascalCase(entity.type.name)}Requires`);
  printer.declarations.push(declareInterface(requires, properties));
  const type = `$.PopulateRequires<${printer.names.of(entity.type)}, ${requires}, Context>`;
  if (isFromPlugin("Entity", name)) return [{ name, type, need: "optional" }];
  const stub = stubOf(entity, name, ["entity", "requires", "context"]);
  return [{ name, type, need: "required", stub }];
}

function stubOf({ type }: Entity, member: string, parameters: string[]): Stub {
  const subjects = [type.name, `Entity.${member}`];
  return { group: "Entity", member, parameters, subjects, schemaFile: schemaFileOf(type) };
}
