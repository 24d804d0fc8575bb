import { isTypeDefinitionNode, parse } from "graphql";
import { undeclaredDirectives } from "./kit-directives.js";
import { documentOf } from "./parse-sources.js";
import type { Plugin } from "./plugin.js";

const DEFINITIONS = new Map([
  ["oneOf", "directive @oneOf on INPUT_OBJECT"],
  [
    "cacheControl",
    `enum CacheControlScope { PUBLIC PRIVATE }
     directive @cacheControl(maxAge: Int, scope: CacheControlScope, inheritMaxAge: Boolean)
       on FIELD_DEFINITION | OBJECT | INTERFACE | UNION`,
  ],
]);

/** Declares well-known directives that a schema uses. It publishes them, as composers demand. */
export const commonDirectivesPlugin: Plugin = {
  name: "common directives",
  injectSourcesEarly(document) {
    const types = new Set(document.definitions.filter(isTypeDefinitionNode).map(nameOf));
    const missing = [...undeclaredDirectives(document)]
      .flatMap((name) => DEFINITIONS.get(name) ?? [])
      .flatMap((sdl) => parse(sdl, { noLocation: true }).definitions)
      .filter((node) => !isTypeDefinitionNode(node) || !types.has(nameOf(node)));
    return missing.length > 0 ? { typeDefs: documentOf(missing), builtIn: false } : undefined;
  },
};

function nameOf({ name }: { name: { value: string } }): string {
  return name.value;
}
