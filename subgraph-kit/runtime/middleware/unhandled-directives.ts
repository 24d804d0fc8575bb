import { isGuard } from "../../schema/directive-purpose.js";
import { directivesNeedingHandlers } from "../../schema/needs-handler.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { contractError } from "../errors.js";
import { memberOf } from "../member-of.js";
import type { Handlers } from "./directive-handlers.js";

/** The names of the directives that are in use and have no handler. */
export interface Unhandled {
  readonly guards: readonly string[];
  readonly others: readonly string[];
}

export function unhandledDirectives(subgraph: Subgraph, handlers: object): Unhandled {
  const all = directivesNeedingHandlers(subgraph).filter(({ name }) => !memberOf(handlers, name));
  return {
    guards: all.filter(isGuard).map(({ name }) => name),
    others: all.filter((each) => !isGuard(each)).map(({ name }) => name),
  };
}

/** Handlers that let nobody in. */
export function refusingHandlers(guards: readonly string[]): Handlers {
  const refuse = (name: string) => (): never => {
    throw contractError(`The guard "@${name}" has no handler, so it lets nobody in.`);
  };
  return Object.fromEntries(guards.map((name) => [name, refuse(name)]));
}
