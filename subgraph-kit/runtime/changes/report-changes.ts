import type { ExecutionResult } from "graphql";
import { ASK_HEADER, INVALIDATION_KEY, UNLISTED_HEADER } from "../../../common/invalidation.js";
import type { ClientRequest } from "../../../server/service.js";
import type { BaseContext } from "../types.js";
import { Changes } from "./changes.js";
import { collectChanges } from "./invalidate.js";

/** Starts to collect a mutation's changes, if its sender wants them. */
export function changesAskedFor(request: ClientRequest, base: BaseContext): Changes | undefined {
  if (!request.headers[ASK_HEADER]) return undefined;
  const changes = new Changes();
  collectChanges(base, changes);
  return changes;
}

export function withChanges(result: ExecutionResult, changes: Changes): ExecutionResult {
  if (changes.isEmpty) return result;
  const fromHook = result.extensions?.[INVALIDATION_KEY] ?? [];
  const targets = [fromHook, changes.targets].flat();
  return { ...result, extensions: { ...result.extensions, [INVALIDATION_KEY]: targets } };
}

/** A hook may refuse a request whose writes are done, and a refusal has no `extensions`. */
export function noteUnlisted(request: ClientRequest, changes: Changes): void {
  if (!changes.isEmpty) request.responseHeaders.push([UNLISTED_HEADER, "1"]);
}
