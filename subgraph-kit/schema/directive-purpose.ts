import { noCase } from "change-case";
import type { GraphQLDirective } from "graphql";

/** What other tools define for their own generators, routers and caches to read. */
const METADATA = new Set(
  `cacheControl inlineArguments computedRequires subscriptionContext
  semanticNonNull semanticNonNullField shareable inaccessible override interfaceObject cost listSize
  cacheTag`.split(/\s+/),
);
/** gqlgen's, such as `@goField`, and Cosmo's. */
const VENDORS = /^(go(Field|Model|Tag|Enum|ExtraField)$|(openfed|edfs|connect)__)/;

const GUARD_NAME =
  wordPattern(`auth|auth[nz]|authed|authenti\\w+|authori[sz]\\w+|roles?|permissions?
  |perms?|permit\\w*|privileged?s?|scopes?|guard\\w*|protect\\w*|secured?|private
  |restrict\\w*|admins?|superuser|staff|log(ged)? ?in|sign(ed)? ?in|acl|[ra]bac|^polic(y|ies)|access
  |allow\\w*|deny|forbid\\w*|can|must|needs?|requires?|(?<!read |write )only|jwt|api key|verified
  |(is|has) (owner|user|member|self)`);
const GUARD_ARGUMENT = wordPattern("roles?|permissions?|scopes|requires");
const GUARD_DESCRIPTION = wordPattern(
  "authenti\\w+|authori[sz]\\w+|permissions?|(logged|signed) in|admins?|only for|restricts? access",
);

/** Whether it is known to mean nothing to a subgraph's own code. */
export function isMetadata(directiveName: string): boolean {
  return METADATA.has(directiveName) || VENDORS.test(directiveName);
}

/** Whether its name, arguments or description say that it decides who may have something. */
export function isGuard({ name, args, description }: GraphQLDirective): boolean {
  return (
    GUARD_NAME.test(noCase(name)) ||
    // With an argument, it more likely names a team.
    (name === "owner" && args.length === 0) ||
    args.some((argument) => GUARD_ARGUMENT.test(noCase(argument.name))) ||
    GUARD_DESCRIPTION.test(noCase(description ?? ""))
  );
}

function wordPattern(alternatives: string): RegExp {
  return new RegExp(`\\b(${alternatives.replace(/\n */g, "")})\\b`);
}
