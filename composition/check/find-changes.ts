import { type Change as Difference, diff } from "@graphql-inspector/core";
import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLSchema,
  isInputObjectType,
  isNonNullType,
} from "graphql";
import type { Finding } from "../finding.js";

/** One difference between two API schemas. */
export interface Change {
  readonly code: string;
  readonly coordinate: string;
  readonly message: string;
  readonly level: NonNullable<Finding["change"]>;
  /** An operation feels the change if it uses this coordinate of the earlier schema. */
  readonly feltAt: string;
}

const LEVELS = { BREAKING: "breaking", DANGEROUS: "dangerous", NON_BREAKING: "safe" } as const;

export async function findChanges(before: GraphQLSchema, after: GraphQLSchema): Promise<Change[]> {
  const changes = (await diff(before, after))
    // A deprecation is reported a second time, as the use of a directive.
    .filter(({ type, path }) => !(/^DIRECTIVE_USAGE/.test(type) && /@deprecated/.test(path ?? "")))
    .map((difference) => changeOf(difference, before, after));

  // The parts of something new are no news.
  const isNew = ({ code }: Change): boolean => /^(TYPE|FIELD|DIRECTIVE)_ADDED$/.test(code);
  const added = new Set(changes.filter(isNew).map(({ coordinate }) => coordinate));
  return changes.filter((change) => {
    const owners = [ownerOf(change.coordinate), ownerOf(ownerOf(change.coordinate))];
    const within = owners.some((owner) => owner !== change.coordinate && added.has(owner));
    return !within && (isNew(change) || !added.has(change.coordinate));
  });
}

function changeOf(difference: Difference, before: GraphQLSchema, after: GraphQLSchema): Change {
  const code: string = difference.type;
  const coordinate = coordinateOf(difference);
  const becameRequired = isRequired(after, coordinate) && !isRequired(before, coordinate);
  // These reach the operations that leave the thing out.
  const concernsOwner = becameRequired || /(?<!DEPRECATION|REASON)_ADDED$|_DEFAULT_/.test(code);
  const isNewUse = /^DIRECTIVE_USAGE/.test(code);
  // The library calls these only dangerous, though they make valid operations invalid.
  const isUnderrated =
    (becameRequired && /_DEFAULT_/.test(code)) || code === "DIRECTIVE_REPEATABLE_REMOVED";
  return {
    code,
    coordinate,
    message: `${onOneLine(difference.message).replace(/\.$/, "")}.`,
    level: isUnderrated ? "breaking" : LEVELS[difference.criticality.level],
    feltAt: concernsOwner && !isNewUse ? ownerOf(coordinate) : coordinate,
  };
}

/** A quoted description must not start a line of its own in a CI log, or steer a terminal. */
function onOneLine(message: string): string {
  return message.replace(/\p{Cc}[\s\p{Cc}]*/gu, " ");
}

function coordinateOf({ path, meta }: Difference): string {
  const root = meta.oldQueryTypeName ?? meta.oldMutationTypeName ?? meta.oldSubscriptionTypeName;
  if (!path) return root ?? "schema";
  const tie =
    meta.removedUnionMemberTypeName ??
    meta.addedUnionMemberTypeName ??
    meta.removedInterfaceName ??
    meta.addedInterfaceName;
  if (tie) return `${path}.${tie}`;

  const [owner = "", member, argument] = path.replace(/\.@.*/, "").split(".");
  if (owner.startsWith("@")) {
    const name = member ?? meta.addedDirectiveArgumentName;
    return name === undefined ? owner : `${owner}(${name}:)`;
  }
  if (member === undefined) return owner;
  return argument === undefined ? `${owner}.${member}` : `${owner}.${member}(${argument}:)`;
}

/** The field or directive of an argument, or the type of a member. A type is its own owner. */
function ownerOf(coordinate: string): string {
  return coordinate.replace(/\(\w+:\)$|\.\w+$/, "");
}

function isRequired(schema: GraphQLSchema, coordinate: string): boolean {
  const input = inputAt(schema, coordinate);
  return input !== undefined && isNonNullType(input.type) && input.defaultValue === undefined;
}

function inputAt(
  schema: GraphQLSchema,
  coordinate: string,
): GraphQLArgument | GraphQLInputField | undefined {
  const [owner = "", member = "", argument] = coordinate.split(/[.(:]/);
  if (owner.startsWith("@")) {
    return schema.getDirective(owner.slice(1))?.args.find(({ name }) => name === member);
  }
  const type = schema.getType(owner);
  if (isInputObjectType(type)) return type.getFields()[member];
  const field = type && "getFields" in type ? type.getFields()[member] : undefined;
  return field?.args.find(({ name }) => name === argument);
}
