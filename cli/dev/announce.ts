import { GraphVersion } from "../../composition/check/graph-version.js";
import type { Composition } from "../../composition/compose-sources.js";
import type { DevGateway } from "./dev-gateway.js";
import { suggestQuery } from "./suggest-query.js";

/** Prints where the first graph is served, and a query to try. */
export function announce(gateway: DevGateway, { sdl, schema }: Composition): void {
  const { url, adminUrl, consoleUrl } = gateway;
  const body = JSON.stringify({ query: suggestQuery(new GraphVersion(sdl, schema)) });
  console.log(`\nThe gateway is at ${url}`);
  if (consoleUrl) console.log(`The console is at ${consoleUrl}`);
  else if (adminUrl) console.log(`Its admin port is at ${adminUrl}`);
  console.log(`Try:\n  curl ${url} -H 'content-type: application/json' -d '${body}'\n`);
}
