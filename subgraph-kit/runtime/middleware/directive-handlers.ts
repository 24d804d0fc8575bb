import { type ConstDirectiveNode, getArgumentValues, print } from "graphql";
import { appliedDirectives, type SchemaElement } from "../../../common/applied-directives.js";
import { didYouMean } from "../../../common/did-you-mean.js";
import { failOn, located } from "../../schema/schema-error.js";
import type { Subgraph } from "../../schema/subgraph.js";
import { memberOf, membersToCheck } from "../member-of.js";
import type { DirectiveHandler, FieldCall } from "../types.js";

export type Handlers = Readonly<Record<string, DirectiveHandler<never, never> | undefined>>;

/** Runs `next` inside one directive's handler, or inside several. */
export type Around = (call: FieldCall<unknown>, next: () => unknown) => unknown;

export const HANDLED_LOCATIONS: readonly string[] = [
  "OBJECT",
  "INTERFACE",
  "FIELD_DEFINITION",
  "ARGUMENT_DEFINITION",
  "INPUT_OBJECT",
  "INPUT_FIELD_DEFINITION",
];

/** Pairs the directives in a schema with the user's handlers. */
export class DirectiveHandlers {
  private readonly handlers: Map<string, unknown>;

  /** Throws an `InputError` for a handler that would never run. */
  constructor(
    private readonly subgraph: Subgraph,
    handlers: Handlers,
    fallbacks: Handlers,
  ) {
    const declared = subgraph.schema.getDirectives().map(({ name }) => name);
    const known = declared.filter((name) => !subgraph.hiddenDirectives.has(name));
    const handlerOf = (name: string): unknown =>
      memberOf(handlers, name) ?? memberOf(fallbacks, name);
    this.handlers = new Map(known.filter(handlerOf).map((name) => [name, handlerOf(name)]));
    failOn(
      membersToCheck(handlers, known).flatMap(([name, handler]) => {
        const title = `The directive handler "${name}"`;
        if (!known.includes(name)) {
          return { message: `${title} matches nothing in the schema.${didYouMean(name, known)}` };
        }
        if (
          !subgraph.schema
            .getDirective(name)
            ?.locations.some((at) => HANDLED_LOCATIONS.includes(at))
        ) {
          return {
            message: `${title} would never run. Handlers run on ${HANDLED_LOCATIONS.join(", ")}.`,
          };
        }
        return typeof handler === "function" ? [] : { message: `${title} must be a function.` };
      }),
    );
  }

  get isEmpty(): boolean {
    return this.handlers.size === 0;
  }

  /** The handlers for these elements, with the first that is written outermost. */
  around(elements: readonly SchemaElement[]): Around | undefined {
    const nodes = elements.flatMap((element) => appliedDirectives(element));
    const steps = new Map(nodes.flatMap((node) => this.stepOf(node)));
    if (steps.size === 0) return undefined;
    return [...steps.values()].reduce(
      (outer, inner) => (call, next) => outer(call, () => inner(call, next)),
    );
  }

  /** Keyed so that a directive which a field repeats from its interface runs once. */
  private stepOf(node: ConstDirectiveNode): [string, Around][] {
    const handler = this.handlers.get(node.name.value) as DirectiveHandler<unknown, unknown>;
    const definition = this.subgraph.schema.getDirective(node.name.value);
    if (!handler || !definition) return [];
    const args = located(() => getArgumentValues(definition, node));
    const around: Around = ({ parent, args: fieldArgs, context, info }, next) =>
      handler({ args, fieldArgs, parent, context, info }, async () => next());
    return [[print(node), around]];
  }
}
