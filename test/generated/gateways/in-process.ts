import type { SendFetch } from "../../../gateway/executor/send-fetch.js";
import { printPlan } from "../../../gateway/planner/print-plan.js";
import { Engine } from "../../../gateway/request/engine.js";
import { loadSupergraph } from "../../../gateway/supergraph/load-supergraph.js";
import { DEFAULT_LIMITS } from "../../../server/limits.js";
import type { Request } from "../operation/draw-operation.js";
import { decodeStrictly, type StartGateway } from "./gateway.js";

/** The engine alone: real bytes both ways, but no sockets. */
export const inProcess: StartGateway = async (supergraph) => {
  const engine = new Engine(loadSupergraph(supergraph), {
    limits: DEFAULT_LIMITS,
    introspection: true,
  });
  const prepare = (request: Request, defer: boolean) => {
    const operation = engine.read(request.query, undefined);
    const variables = engine.coerceVariables(operation, request.variables);
    const plan = engine.plan(operation, { variables, labels: new Set(request.labels), defer });
    return { plan, variables };
  };

  return {
    takesLabels: true,
    async ask(request, defer, { call }) {
      const { plan, variables } = prepare(request, defer);
      const send: SendFetch = async ({ subgraph, body }) => ({
        status: 200,
        headers: { "content-type": "application/json" },
        body: await call(subgraph, body),
      });
      const payloads: string[] = [];
      if (plan.deferred.length > 0) {
        for await (const payload of engine.executeDeferred(plan, { variables, send }))
          payloads.push(payload);
      } else {
        const answer = await engine.execute(plan, { variables, send });
        payloads.push(decodeStrictly(answer.body));
        answer.release();
      }
      return payloads;
    },
    plan: (request, defer) => printPlan(prepare(request, defer).plan, "text"),
    close: async () => {},
  };
};
