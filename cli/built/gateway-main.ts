import { Command } from "commander";
import { fillIn } from "../../common/config/expand-environment.js";
import { InputError } from "../../common/problem.js";
import { sourceOf } from "../../gateway/lifecycle/reload/source-of.js";
import type { SupergraphSource } from "../../gateway/lifecycle/reload/supergraph-source.js";
import { defineGateway } from "../gateway.js";
import { runProgram } from "../run-program.js";
import { builtPath } from "./built-path.js";

/** The routing URLs that name a variable, as supergraph.yaml has them. */
export type RoutingUrls = readonly [subgraph: string, url: string][];

const JOIN_GRAPH = /(@join__graph\(name: ("(?:[^"\\]|\\.)*"), url: )"(?:[^"\\]|\\.)*"/g;

/** What a built gateway's `server.mjs` runs: `sennit gateway`, by default on the folder's files. */
export function main(urls: RoutingUrls): Promise<void> {
  const own = { supergraph: ownSupergraph(new Map(urls)), config: builtPath("gateway.yaml") };
  return runProgram(new Command("node server.mjs"), (program) => defineGateway(program, own));
}

/** A supergraph cannot name a variable, so those URLs are put in as it is read. */
function ownSupergraph(urls: ReadonlyMap<string, string>): SupergraphSource {
  const file = sourceOf(builtPath("supergraph.graphql"), {});
  const withUrl = (whole: string, start: string, quotedName: string): string => {
    const name: string = JSON.parse(quotedName);
    const written = urls.get(name);
    return written === undefined ? whole : start + JSON.stringify(routingUrl(name, written));
  };
  return { ...file, read: async () => (await file.read()).replace(JOIN_GRAPH, withUrl) };
}

function routingUrl(subgraph: string, written: string): string {
  const { text, unset } = fillIn(written, process.env);
  if (unset.length === 0 && URL.canParse(text) && /^(http|ws)s?:/i.test(text)) return text;
  const fault = unset[0]
    ? `"${unset[0]}" is not set`
    : "it does not give a URL such as http://host:4001/graphql";
  throw new InputError({
    message: `The routing URL of "${subgraph}" is ${written}, and ${fault}.`,
  });
}
