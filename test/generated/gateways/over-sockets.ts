import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { createGateway } from "../../../gateway/index.js";
import { askOverHttp } from "./ask-over-http.js";
import { type CallSubgraph, type StartGateway, SUBGRAPH_ORIGIN } from "./gateway.js";
import { inProcess } from "./in-process.js";

/** The whole gateway on default settings, with HTTP on both sides. */
export const overSockets: StartGateway = async (supergraph, strict) => {
  let callSubgraph: CallSubgraph;
  const subgraphs = createServer(async (request, response) => {
    const body = await callSubgraph(request.url!.slice(1), await buffer(request));
    response.writeHead(200, { "content-type": "application/json" }).end(body);
  });
  await once(subgraphs.listen(0, "127.0.0.1").unref(), "listening");
  const origin = `http://127.0.0.1:${(subgraphs.address() as AddressInfo).port}`;
  const gateway = await createGateway({
    supergraph: supergraph.replaceAll(SUBGRAPH_ORIGIN, origin),
  });
  const { url } = await gateway.listen({ host: "127.0.0.1", port: 0 });

  return {
    takesLabels: false,
    ask(request, defer, { call }) {
      callSubgraph = call;
      return askOverHttp(url, request, defer);
    },
    plan: (await inProcess(supergraph, strict)).plan,
    async close() {
      await gateway.close();
      subgraphs.close();
      subgraphs.closeAllConnections();
    },
  };
};
