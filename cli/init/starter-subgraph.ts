import { FIRST_TEST, firstTest } from "./first-test.js";
import { linkFederation, type SubgraphScaffold, subgraphYaml } from "./scaffold.js";

/** One entity, named after the subgraph so that it composes with the rest of any graph. */
export function starterSubgraph(name: string, port: number, root?: string): SubgraphScaffold {
  const stem = name.replace(/[-_]+(.?)/g, (_all, letter: string) => letter.toUpperCase());
  const type = `${stem.charAt(0).toUpperCase()}${stem.slice(1)}Item`;
  const field = `${stem.charAt(0).toLowerCase()}${stem.slice(1)}Items`;

  const schema = `${linkFederation("key")}

type Query {
  ${field}: [${type}!]!
}

type ${type} @key(fields: "id") @entityResolver(multi: true) {
  id: ID!
  name: String!
}
`;

  const resolvers = `import type { ${type}, Resolvers } from "./generated/types.js";

const items: ${type}[] = [{ id: "1", name: "First" }];

export const resolvers: Resolvers = {
  Query: {
    ${field}: () => items,
  },
  Entity: {
    // One call gets every key that a request needs, and returns the rows that exist, in any order.
    findMany${type}ById: (keys) =>
      items.filter((item) => keys.some((key) => key.id === item.id)),
  },
};
`;

  const files = {
    "subgraph.yaml": subgraphYaml(port, root),
    "schema.graphql": schema,
    "resolvers.ts": resolvers,
    [FIRST_TEST]: firstTest({ type, field: "name", value: '{ name: "First" }' }),
  };
  return { name, port, files };
}
