import type { IncomingMessage, ServerResponse } from "node:http";
import type { BuildFault } from "../../gateway/console/api.js";

const NO_GRAPH = 'There is no graph yet. See the log of "sennit dev".';

/** Whether a person opened one of these paths in a browser, with no operation to run. */
export function isVisit({ method, url, headers }: IncomingMessage, paths: string[]): boolean {
  const isPage = method === "GET" && headers.accept?.includes("text/html") === true;
  return isPage && paths.some((path) => url === path || url === `${path}/`);
}

/** A page that says why, and loads itself again until there is a console to go to. */
export function showNoGraph(response: ServerResponse, faults: readonly BuildFault[]): void {
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    "x-content-type-options": "nosniff",
    refresh: "2",
  };
  const reasons = faults.map(({ source, text }) => `${source}: ${text}`);
  response.writeHead(503, headers).end([NO_GRAPH, ...reasons].join("\n\n"));
}

export function answerNoGraph(response: ServerResponse): void {
  response
    .writeHead(503, { "content-type": "application/json" })
    .end(JSON.stringify({ errors: [{ message: NO_GRAPH }] }));
}
