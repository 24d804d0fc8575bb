import type { ServerResponse } from "node:http";
import type { AdminRoute } from "../../server/admin/admin-routes.js";
import { sendGraphiqlAsset } from "../../server/graphiql/send-graphiql-asset.js";
import { Refusal } from "../../server/refusal.js";
import { sendAsset } from "../../server/send-asset.js";

const ASSETS = "/console/assets/";
const OWN_ASSETS = new Set(["console.js", "console.css", "console.svg"]);

// Every address is relative, so that a proxy may put the page under a path of its own.
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sennit</title>
<link rel="icon" href="assets/console.svg">
<link rel="stylesheet" href="assets/graphiql.css">
<link rel="stylesheet" href="assets/console.css">
<div id="app"></div>
<noscript>The console needs JavaScript.</noscript>
<script src="assets/react.js"></script>
<script src="assets/react-dom.js"></script>
<script src="assets/graphiql.js"></script>
<script src="assets/console.js"></script>
`;

const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "cache-control": "no-store",
  "referrer-policy": "same-origin",
  "content-security-policy": [
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "font-src data:",
    "img-src 'self' data:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; "),
};

/** The page and its files. They are the same for every gateway, and hold nothing of its graph. */
export const PAGE_ROUTES: readonly AdminRoute[] = [
  {
    method: "GET",
    path: "/console/",
    handle: (_request, response) => void response.writeHead(200, PAGE_HEADERS).end(PAGE),
  },
  { method: "GET", path: "/console", handle: (_request, response) => redirect(response) },
  { method: "GET", path: "/", handle: (_request, response) => redirect(response) },
  {
    method: "GET",
    path: `${ASSETS}*`,
    handle(_request, response, { pathname }) {
      const name = pathname.slice(ASSETS.length);
      // Not cached: after an upgrade, an old script would misread the new gateway's answers.
      if (OWN_ASSETS.has(name)) sendAsset(name, response, "no-store");
      else if (!sendGraphiqlAsset(name, response)) {
        throw Refusal.of("NOT_FOUND", "The console has no such file.", 404);
      }
    },
  },
];

function redirect(response: ServerResponse): void {
  response.writeHead(302, { location: "console/" }).end();
}
