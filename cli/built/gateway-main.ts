import { Command } from "commander";
import { fillIn } from "../../common/config/expand-environment.js";
import { InputError } from "../../common/problem.js";
import { sourceOf } from "../../gateway/lifecycle/reload/source-of.js";
import type { SupergraphSource } from "../../gateway/lifecycle/reload/supergraph-source.js";
import { defineGateway } from "../gateway.js";
import { runProgram } from "../run-program.js";
import { type BuiltLocal, builtLocals } from "./built-locals.js";
import { builtPath } from "./built-path.js";

export interface BuiltGraph {
  /** The routing URLs that name a variable, as supergraph.yaml has them. */
  readonly urls: readonly [subgraph: string, url: string][];
  readonly locals: readonly BuiltLocal[];
}

const JOIN_GRAPH = /(@join__graph\(name: ("(?:[^"\\]|\\.)*"), url: )"(?:[^"\\]|\\.)*"/g;

/** What a built gateway's `server.mjs` runs: `sennit gateway`, by default on the folder's files. */
export function main({ urls, locals }: BuiltGraph): Promise<void> {
  for (const local of locals) builtLocals.set(local.name, local);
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
  // A local subgraph needs none. If it is switched off, the gateway says that there is no URL.
  if (unset.length > 0 && builtLocals.has(subgraph)) return "";
  const fault = unset[0]
    ? `"${unset[0]}" is not set`
    : "it does not give a URL such as http://host:4001/graphql";
  throw new InputError({
    message: `The routing URL of "${subgraph}" is ${written}, and ${fault}.`,
  });
}
