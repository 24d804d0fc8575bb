import { print } from "graphql";
import { stringifyJson } from "../../../common/json.js";
import { createLogger } from "../../../common/logger.js";
import { createGateway } from "../../../gateway/index.js";
import type { Hooks } from "../../../subgraph-kit/index.js";
import type { StrictSubgraph } from "../oracle/strict-subgraph.js";
import { askOverHttp } from "./ask-over-http.js";
import type { Behind, StartGateway } from "./gateway.js";
import { inProcess } from "./in-process.js";

/** The whole gateway, with each subgraph's schema run by the kit in the same process. */
export const withLocalSubgraphs: StartGateway = async (supergraph, strict) => {
  let current: Behind;
  const settingsOf = (subgraph: StrictSubgraph) => {
    const hooks: Hooks<Behind> = {
      async response({ definition, variables, context }, next) {
        const result = await next();
        context.traffic.push(
          `${subgraph.name} <- ${print(definition)} ${stringifyJson(variables)}\n` +
            `${subgraph.name} -> ${stringifyJson(result)}`,
        );
        return result;
      },
    };
    const schema = subgraph.executable();
    return [
      subgraph.name,
      { local: { schema, context: () => current, hooks, mask_errors: false } },
    ];
  };
  const config = { subgraphs: Object.fromEntries(strict.map(settingsOf)) };
  const gateway = await createGateway({ supergraph, config, logger: createLogger("silent") });
  const { url } = await gateway.listen({ host: "127.0.0.1", port: 0 });

  return {
    takesLabels: false,
    ask(request, defer, behind) {
      current = behind;
      return askOverHttp(url, request, defer);
    },
    plan: (await inProcess(supergraph, strict)).plan,
    close: () => gateway.close(),
  };
};
