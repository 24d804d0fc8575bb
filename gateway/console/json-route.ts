import type { AdminRoute } from "../../server/admin/admin-routes.js";
import { PLAIN_JSON } from "../../server/http/negotiate.js";

export const API = "/console/api/";

export function jsonRoute(
  name: string,
  answer: (query: URLSearchParams) => Promise<object>,
): AdminRoute {
  return {
    method: "GET",
    path: API + name,
    async handle(_request, response, { searchParams }) {
      const body = JSON.stringify(await answer(searchParams));
      response
        .writeHead(200, { "content-type": PLAIN_JSON, "cache-control": "no-store" })
        .end(body);
    },
  };
}
