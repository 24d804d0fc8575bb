import { stripIgnoredCharacters } from "graphql";
import { describePlan } from "../../gateway/planner/describe-plan.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { startGraph } from "../support/graph.js";
import type { SubgraphDefinition } from "../support/subgraph.js";

/** Real subgraphs behind a real gateway, and a way to see its plans with a line for each fetch. */
export async function federate<Name extends string>(
  definitions: Record<Name, SubgraphDefinition>,
  config?: Parameters<typeof startGraph>[1],
) {
  const graph = await startGraph(definitions, config);
  const engine = new Engine(loadSupergraph(graph.supergraph));
  const planOf = (query: string, variables = {}, labels: string[] = []) =>
    engine.plan(engine.read(query), { variables, labels: new Set(labels), defer: true });
  const outline = (...args: Parameters<typeof planOf>) =>
    describePlan(planOf(...args)).fetches.map(({ round, subgraph, operation, ...fetch }) => {
      const text = stripIgnoredCharacters(operation)
        .replace(/\$representations\d*:\[_Any!]!|\(representations:\$\w+\)/g, "")
        .replace("query()", "");
      const by = fetch.representations.filter(Boolean).map((fields) => ` by ${fields}`);
      return `${round}${fetch.deferred ? " deferred" : ""} ${subgraph}${by.join(",")}: ${text}`;
    });
  return { ...graph, planOf, outline };
}

/** Resolvers for an entity that is found among `rows` by all the fields that both have. */
export function entityIn(rows: any[]) {
  const matches = (row: any, key: any): boolean =>
    typeof key !== "object" || key === null
      ? row === key
      : Object.keys(key).every((name) => !(name in row) || matches(row[name], key[name]));
  return {
    __resolveReference(key: any) {
      const row = rows.find((candidate) => matches(candidate, key));
      return row ? { ...key, ...row } : null;
    },
  };
}

export function fail(message: string): never {
  throw new Error(message);
}

export const pathsOf = (result: any) => result.errors?.map((error: any) => error.path);
