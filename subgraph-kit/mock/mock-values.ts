import {
  type GraphQLCompositeType,
  type GraphQLOutputType,
  getNullableType,
  isAbstractType,
  isLeafType,
  isListType,
} from "graphql";
import type { Subgraph } from "../schema/subgraph.js";
import { type Fields, identityOf, withKeys } from "./mock-keys.js";
import { type LeafPlace, mockLeaf } from "./mock-leaf.js";
import type { Mocks } from "./mocks.js";

/** Where a mocked object has its identity, such as "1". */
export const IDENTITY = Symbol("identity");

export type MockObject = Fields & { readonly __typename: string; readonly [IDENTITY]: string };

const LIST_LENGTH = 2;

/** Makes up whatever a value lacks for its type. */
export class MockValues {
  constructor(
    private readonly subgraph: Subgraph,
    private readonly mocks: Mocks,
  ) {}

  /** @param args The field's. Those that are named like a key's fields choose the entity. */
  complete(type: GraphQLOutputType, given: unknown, place: LeafPlace, args: Fields = {}): unknown {
    if (given === null || given instanceof Error) return given;
    const nullable = getNullableType(type);
    if (isListType(nullable)) {
      const items = given ?? Array.from({ length: LIST_LENGTH });
      if (!Array.isArray(items)) return given;
      return items.map((item, index) => {
        const position = [place.position ?? [], index + 1].flat().join(".");
        return this.complete(nullable.ofType, item, { ...place, position });
      });
    }
    if (!isLeafType(nullable)) return this.object(nullable, Object(given), place, args);
    const mock = Object.hasOwn(this.mocks, nullable.name) && this.mocks[nullable.name];
    return given ?? (typeof mock === "function" ? mock() : mockLeaf(nullable, place));
  }

  private object(
    type: GraphQLCompositeType,
    given: Fields,
    { identity: above, position }: LeafPlace,
    args: Fields,
  ): MockObject {
    const ordinal = Number(position?.split(".").at(-1) ?? ordinalOf(above));
    const __typename = this.concreteType(type, given, ordinal);
    const entity = this.subgraph.entities.get(__typename);
    if (!entity) {
      const identity = [above, position].filter(Boolean).join(".") || "1";
      return { ...given, __typename, [IDENTITY]: identity };
    }
    const keyNames = entity.keys.flatMap((key) => key.fields.fields.map(({ name }) => name));
    const asked = Object.entries(args).filter(
      ([name, at]) => keyNames.includes(name) && at !== null,
    );
    const known = { ...Object.fromEntries(asked), ...given };
    const fields = withKeys(entity, known, identityOf(entity, known) ?? String(ordinal));
    return { ...fields, __typename, [IDENTITY]: identityOf(entity, fields) ?? String(ordinal) };
  }

  /** A list of an interface or a union has its possible types in turn. */
  private concreteType(type: GraphQLCompositeType, given: Fields, ordinal: number): string {
    if (!isAbstractType(type)) return type.name;
    const { schema, entities } = this.subgraph;
    const named = typeof given.__typename === "string" ? given.__typename : type.name;
    const wanted = schema.getType(named);
    if (!isAbstractType(wanted)) return named;
    // A representation may name an entity interface, and then the key decides.
    const entity = entities.get(named);
    const identity = entity && identityOf(entity, given);
    const names = schema.getPossibleTypes(wanted).map(({ name }) => name);
    return names.sort()[((identity ? ordinalOf(identity) : ordinal) - 1) % names.length] ?? named;
  }
}

/** Entities that are made up are 1 and 2, which a real subgraph's test data is likely to have. */
function ordinalOf(identity: string): number {
  return identity === "" || identity.charCodeAt(identity.length - 1) % 2 === 1 ? 1 : 2;
}
