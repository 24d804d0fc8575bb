import { type GraphQLSchema, isSchema } from "graphql";
import { openLocalSubgraph } from "../cli/local/open-local-subgraph.js";
import { createLogger } from "../common/logger.js";
import { DEFAULT_LIMITS } from "../server/limits.js";
import { createBudget } from "../server/memory/create-budget.js";
import { ask, listen, requestOf } from "./ask.js";
import { pathOf } from "./path-of.js";
import type { TestClient, TestRequest, TestResult } from "./test-client.js";

interface Representation {
  readonly __typename: string;
  readonly [field: string]: unknown;
}

export interface TestSubgraph extends TestClient {
  /**
   * Resolves representations, as a gateway would. `data` has one item for each.
   * @param selection The fields to ask for, such as `"name price"`.
   */
  entities(
    representations: readonly Representation[],
    selection: string,
    request?: Pick<TestRequest, "headers">,
  ): Promise<TestResult>;
}

export async function startTestSubgraph(
  subgraph: string | URL | GraphQLSchema,
): Promise<TestSubgraph> {
  const logger = createLogger("warn");
  const { server, close } = await openLocalSubgraph(
    isSchema(subgraph) ? { schema: subgraph } : pathOf(subgraph),
    {
      name: "subgraph",
      logger,
      memory: createBudget(DEFAULT_LIMITS, logger),
      // Nothing serves its routes.
      admin: { add() {} },
      isCheck: false,
      processes: 1,
    },
  );
  return {
    query: (operation, request) => ask(server, requestOf(operation, request)),
    subscribe: (operation, request) => listen(server, requestOf(operation, request)),
    async entities(representations, selection, request) {
      const operation = entitiesQuery(representations, selection);
      const variables = { representations };
      const result = await ask(server, requestOf(operation, { ...request, variables }));
      return result.data ? { ...result, data: result.data._entities } : result;
    },
    close,
  };
}

function entitiesQuery(representations: readonly Representation[], selection: string): string {
  const fields = selection.trim().replace(/^\{(.*)\}$/s, "$1");
  const types = new Set(representations.flatMap(({ __typename }) => __typename ?? []));
  const cases = [...types].map((type) => `... on ${type} { ${fields}\n}`);
  // A selection for several types names them itself.
  const inner = /^\s*\.\.\.\s*on\b/.test(fields) ? fields : cases.join(" ") || "__typename";
  return `query ($representations: [_Any!]!) { _entities(representations: $representations) { ${inner}\n} }`;
}
