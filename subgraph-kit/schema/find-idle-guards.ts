import { isEnumType } from "graphql";
import { appliedDirectives, type SchemaElement } from "../../common/applied-directives.js";
import type { Problem } from "../../common/problem.js";
import { isGuard } from "./directive-purpose.js";
import { handledElements, handlerTest } from "./needs-handler.js";
import { problemAt } from "./schema-error.js";
import type { Subgraph } from "./subgraph.js";

/** The guards that stand where no handler runs: on the schema, a scalar, an enum or a union. */
export function findIdleGuards(subgraph: Subgraph): Problem[] {
  const { schema } = subgraph;
  const needsHandler = handlerTest(subgraph);
  const unhandled = Object.values(schema.getTypeMap())
    .filter((type) => handledElements(type).length === 0)
    .flatMap((type): SchemaElement[] => [type, ...(isEnumType(type) ? type.getValues() : [])]);
  return [schema, ...unhandled]
    .flatMap((element) => appliedDirectives(element))
    .filter(({ name }) => {
      const directive = schema.getDirective(name.value);
      return directive && needsHandler(name.value) && isGuard(directive);
    })
    .map((node) =>
      problemAt(
        node,
        `"@${node.name.value}" guards nothing on the schema, a scalar, an enum or a union. Put it on fields or object types.`,
      ),
    );
}
