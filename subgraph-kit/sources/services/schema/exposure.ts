import {
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isRequiredArgument,
  isRequiredInputField,
  isSpecifiedScalarType,
} from "graphql";
import { InputError } from "../../../../common/problem.js";
import { FEDERATION_FIELDS } from "../../../schema/federation-plugin.js";
import type { ServiceEntry, ServiceSchema } from "../service.js";
import { Names } from "./names.js";

export type OutputField = GraphQLField<unknown, unknown>;
export type AnyField = OutputField | GraphQLInputField;

/** One of a service's types, as the subgraph has it. */
export interface ExposedType {
  readonly name: string;
  readonly original: GraphQLNamedType;
  /** The service's fields, by their names in the subgraph. */
  readonly fields: ReadonlyMap<string, AnyField>;
}

/** Gives the names that must be kept although no root field leads to them. */
export type IsWanted = (name: string, original: GraphQLNamedType) => boolean;

export const ROOT_NAMES = new Set(["Query", "Mutation", "Subscription"]);

/** The part of a service's schema that the subgraph has, and the names that it has there. */
export class Exposure {
  /** By their names in the subgraph. */
  readonly types = new Map<string, ExposedType>();
  readonly schema: GraphQLSchema;
  private readonly names: Names;
  private readonly visible: Set<GraphQLNamedType>;

  constructor(
    private readonly entry: ServiceEntry,
    service: ServiceSchema,
    isWanted: IsWanted,
  ) {
    this.schema = service.schema;
    this.names = new Names(entry, service);
    const unserved = !service.hasSubscriptions && this.schema.getSubscriptionType();
    const { types } = this.names;
    this.visible = new Set(types.filter((t) => t !== unserved && !this.names.isHidden(t)));
    this.dropUnusable();

    const starts = [...this.visible].filter(
      (type) => this.isRoot(type) || isWanted(this.nameOf(type), type),
    );
    const reached = new Set(starts);
    for (const type of reached) for (const next of this.neighbours(type)) reached.add(next);
    for (const type of types) if (reached.has(type)) this.add(type);
  }

  nameOf(type: GraphQLNamedType): string {
    return this.names.ofType(type);
  }

  isRoot(type: GraphQLNamedType): boolean {
    return this.names.isRoot(type);
  }

  argumentsOf(field: AnyField): GraphQLArgument[] {
    return "args" in field ? field.args.filter(({ type }) => this.isUsable(type)) : [];
  }

  /** Federation has no place for a root type inside an interface or a union. */
  interfacesOf(type: GraphQLNamedType): GraphQLNamedType[] {
    const interfaces = "getInterfaces" in type && !this.isRoot(type) ? type.getInterfaces() : [];
    return interfaces.filter((each) => this.visible.has(each));
  }

  possibleTypesOf(type: GraphQLNamedType): GraphQLNamedType[] {
    const possible = isAbstractType(type) ? this.schema.getPossibleTypes(type) : [];
    return possible.filter((each) => this.visible.has(each) && !this.isRoot(each));
  }

  /** The types that the subgraph lacks, and would need if it had `field`. */
  typesAddedBy(field: AnyField): GraphQLNamedType[] {
    const isNew = (type: GraphQLNamedType): boolean =>
      this.visible.has(type) && this.types.get(this.nameOf(type))?.original !== type;
    const added = new Set(this.typesIn(field).filter(isNew));
    for (const type of added)
      for (const next of this.neighbours(type).filter(isNew)) added.add(next);
    return [...added];
  }

  /** A field of the Mutation type would let a query write, and one of Subscription cannot run. */
  private isUsable(type: GraphQLType): boolean {
    const named = getNamedType(type);
    if (this.isRoot(named) && named !== this.schema.getQueryType()) return false;
    return isSpecifiedScalarType(named) || this.visible.has(named);
  }

  /** Those that are neither hidden nor in need of a hidden type. */
  fieldsOf(type: GraphQLNamedType): AnyField[] {
    const fields: AnyField[] = "getFields" in type ? Object.values(type.getFields()) : [];
    return fields.filter(
      (field) =>
        !FEDERATION_FIELDS.has(field.name) &&
        !this.names.isHidden(type, field.name) &&
        this.isUsable(field.type) &&
        !(
          "args" in field && field.args.some((a) => isRequiredArgument(a) && !this.isUsable(a.type))
        ),
    );
  }

  /** Hiding one thing may leave another empty, or without an input that it needs. */
  private dropUnusable(): void {
    const isWhole = (type: GraphQLNamedType): boolean => {
      if (!("getFields" in type)) return !isAbstractType(type) || !!this.possibleTypesOf(type)[0];
      const kept = this.fieldsOf(type);
      const all = isInputObjectType(type) ? Object.values(type.getFields()) : [];
      return kept.length > 0 && all.filter(isRequiredInputField).every((f) => kept.includes(f));
    };
    for (let before = 0; before !== this.visible.size; ) {
      before = this.visible.size;
      for (const type of this.visible) if (!isWhole(type)) this.visible.delete(type);
    }
  }

  private neighbours(type: GraphQLNamedType): GraphQLNamedType[] {
    const named = this.fieldsOf(type).flatMap((field) => this.typesIn(field));
    return [...named, ...this.interfacesOf(type), ...this.possibleTypesOf(type)];
  }

  private typesIn(field: AnyField): GraphQLNamedType[] {
    return [field, ...this.argumentsOf(field)].map((each) => getNamedType(each.type));
  }

  private add(original: GraphQLNamedType): void {
    const name = this.nameOf(original);
    if (this.types.has(name) || (ROOT_NAMES.has(name) && !this.isRoot(original))) {
      this.clash(original.name, name);
    }
    const fields = new Map<string, AnyField>();
    for (const field of this.fieldsOf(original)) {
      const fieldName = this.names.ofField(original, field.name);
      if (fields.has(fieldName)) this.clash(`${original}.${field.name}`, fieldName);
      fields.set(fieldName, field);
    }
    this.types.set(name, { name, original, fields });
  }

  private clash(original: string, name: string): never {
    throw new InputError({
      message: `"${original}" would be called "${name}", which is taken. Change it with "rename".`,
      place: this.entry.placeOf("rename"),
    });
  }
}
