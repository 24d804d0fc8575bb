import type { GraphQLResolveInfo } from "graphql";
import type { Representation } from "./entities-call.js";

/** One entity, null or `Error` for each input. Never throws or rejects. */
export type Find = (
  inputs: Representation[],
  context: unknown,
  info: GraphQLResolveInfo,
) => readonly unknown[] | Promise<readonly unknown[]>;

export type UserFinder = (input: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;
