/** From Node 22 on, importing `node:http` also loads all of Node's `fetch`, for a tenth of a start. */
export const { createServer, STATUS_CODES, validateHeaderName, validateHeaderValue } =
  process.getBuiltinModule("node:http");
