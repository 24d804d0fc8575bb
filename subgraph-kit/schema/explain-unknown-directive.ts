import { type DocumentNode, specifiedDirectives } from "graphql";
import { didYouMean } from "../../common/did-you-mean.js";
import { FEDERATION_1, FEDERATION_2, readFederationLink } from "./federation-link.js";
import { declaredDirectives } from "./kit-directives.js";

const FEDERATIONS = [...FEDERATION_1, ...FEDERATION_2, "composeDirective"];

/** Adds the likely cure to graphql-js's message about an unknown directive. Others stay as they are. */
export function explainUnknownDirective(message: string, document: DocumentNode): string {
  const [, name] = /^Unknown directive "@(\w+)"\.$/.exec(message) ?? [];
  if (name === undefined) return message;
  const declared = declaredDirectives(document);
  const { major, minor, nameOf } = readFederationLink(document.definitions);

  if (!FEDERATIONS.includes(name)) {
    const specified = specifiedDirectives.map((each) => each.name);
    const known = [...FEDERATIONS, ...declared, ...specified, "cacheControl"];
    const hint = didYouMean(name, known).replace('"', '"@');
    return message + (hint || ` Declare it, as in "directive @${name} on FIELD_DEFINITION".`);
  }
  if (major < 2) {
    const link = `@link(url: "https://specs.apollo.dev/federation/v2.9", import: ["@key", "@${name}"])`;
    return `${message} It is federation 2's, so start the schema with: extend schema ${link}`;
  }
  if (!declared.has(nameOf(name))) {
    return `${message} It came after federation ${major}.${minor}, so raise the version in @link.`;
  }
  return nameOf(name).endsWith(`__${name}`)
    ? `${message} Add "@${name}" to the "import" list of federation's @link.`
    : `${message} Federation's @link imports it as "@${nameOf(name)}".`;
}
