// All that the kit asks of Apollo's library. A build holds the answers in its place.
import { buildSubgraphSchema } from "@apollo/subgraph";
import { type DocumentNode, print } from "graphql";
import { remember } from "../../common/remember.js";
import { located } from "./schema-error.js";

/** The answers so far, by the printed header. */
export const linkedByHeader = new Map<string, DocumentNode["definitions"]>();

/** The directives and types that a schema gets from the `@link`s in `header`. */
export function linkedDefinitions(header: DocumentNode): DocumentNode["definitions"] {
  return remember(linkedByHeader, print(header), () => {
    const schema = located(() => buildSubgraphSchema(header));
    const all = [...schema.getDirectives(), ...Object.values(schema.getTypeMap())];
    return all.flatMap(({ astNode }) => astNode ?? []);
  });
}

/** Throws on whatever a composer would refuse in this subgraph alone. */
export function checkAsSubgraph(published: DocumentNode): void {
  located(() => buildSubgraphSchema(published));
}
