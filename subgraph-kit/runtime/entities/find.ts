import type { GraphQLResolveInfo } from "graphql";
import type { Representation } from "./entities-call.js";

/** One entity, null or `Error` for each input. Never throws or rejects. */
export type Find = (
  inputs: Representation[],
  context: unknown,
  info: GraphQLResolveInfo,
) => readonly unknown[] | Promise<readonly unknown[]>;

export type UserFinder = (input: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;

const selfMatching = new WeakSet<object>();

/** Marks a source's multi finder, which has matched its rows already. Their keys may cost a fetch. */
export function matchingItself<Finder extends object>(finder: Finder): Finder {
  selfMatching.add(finder);
  return finder;
}

export function matchesItself(finder: UserFinder): boolean {
  return selfMatching.has(finder);
}
