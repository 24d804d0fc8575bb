import {
  type GraphQLNamedType,
  type GraphQLObjectType,
  getNamedType,
  isLeafType,
  isObjectType,
} from "graphql";
import { remember } from "../../../../common/remember.js";
import type { Key } from "../../../schema/entity.js";
import { type FieldSet, leafPaths } from "../../../schema/field-set.js";
import type { Subgraph } from "../../../schema/subgraph.js";
import type { ExposedService } from "../schema/exposed-service.js";
import type { Needs } from "../schema/needs.js";
import { keyIdentity } from "../schema/service-sdl.js";
import type { Service } from "../service.js";
import { EntityLookup } from "./entity-lookup.js";
import type { Surroundings } from "./selector.js";
import { Supplier } from "./supplier.js";

/** Which service supplies each field and finds each entity of a finished subgraph. */
export class Supplies implements Surroundings {
  readonly lookups: readonly EntityLookup[];
  /** The subgraph's object types that any service has. */
  readonly types: readonly GraphQLObjectType[];
  private readonly suppliers: readonly Supplier[];
  private readonly declared: ReadonlyMap<string, FieldSet>;
  private readonly needs = new Map<string, readonly FieldSet[]>();

  /** Faults in `@needs` are an `InputError`. */
  constructor(
    readonly subgraph: Subgraph,
    services: readonly ExposedService<Service>[],
    needs: Needs,
  ) {
    this.suppliers = services.map((service) => new Supplier(service, subgraph));
    this.lookups = this.suppliers.flatMap((supplier) => lookupsOf(supplier, subgraph));
    const names = new Set(services.flatMap(({ exposure }) => [...exposure.types.keys()]));
    this.types = [...names].map((name) => subgraph.schema.getType(name)).filter(isObjectType);
    this.declared = needs.read(subgraph.schema, (type, field) => !!this.supplierOf(type, field));
  }

  supplierOf(type: GraphQLNamedType, field: string): Supplier | undefined {
    return this.suppliers.find((supplier) => supplier.fieldFor(type, field));
  }

  /** An entity comes with its keys, by which any service can add to it. */
  needsOf(type: GraphQLObjectType, field: string, from: Supplier): readonly FieldSet[] {
    return remember(this.needs, `${this.suppliers.indexOf(from)} ${type.name}.${field}`, () => {
      if (field === "__typename") return [];
      const supplier = from.fieldFor(type, field) ? from : this.supplierOf(type, field);
      const isSpared = (key: Key): boolean =>
        this.lookups.some((each) => each.key === key && each.finder.isKeyCostly) &&
        !this.lookups.some(
          (each) => each.key === key && each.supplier !== from && each.supplier === supplier,
        );
      const keys = (this.subgraph.entities.get(type.name)?.keys ?? [])
        .filter((key) => !isSpared(key))
        .map((key) => key.fields);
      const declared = this.declared.get(`${type.name}.${field}`);
      if (declared) return [...keys, declared];
      return supplier ? keys : [...keys, plainFieldsOf(type)];
    });
  }
}

function lookupsOf(supplier: Supplier, { entities }: Subgraph): EntityLookup[] {
  return supplier.exposed.finders.flatMap((finder) => {
    const entity = entities.get(finder.type.name);
    const wanted = keyIdentity(finder.key.values());
    const key = entity?.keys.find(({ fields }) => keyIdentity(leafPaths(fields).flat()) === wanted);
    return key && isObjectType(entity?.type)
      ? new EntityLookup(supplier, entity.type, key, finder)
      : [];
  });
}

/** What a user's resolver gets when it does not say what it needs. */
function plainFieldsOf(type: GraphQLObjectType): FieldSet {
  const fields = Object.values(type.getFields())
    .filter((field) => field.args.length === 0 && isLeafType(getNamedType(field.type)))
    .map((definition) => ({ name: definition.name, definition, children: undefined }));
  return { type, fields, cases: undefined };
}
