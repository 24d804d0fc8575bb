import type { AuthConfig } from "../auth/auth-config.js";
import { claimIsAnyOf } from "../auth/claim-is-any-of.js";
import type { Exchange } from "../policy.js";

/** Which of `names` the client is granted: by the config where it names them, else by plugins. */
export async function grantedPolicies(
  names: readonly string[],
  rules: AuthConfig["policies"],
  exchange: Exchange,
): Promise<ReadonlySet<string>> {
  const granted = new Set<string>();
  const open: string[] = [];
  for (const name of names) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) open.push(name);
    else if (claimIsAnyOf(exchange.claims, rule.claim, rule.any_of)) granted.add(name);
  }
  const decided = open.length > 0 ? await exchange.decidePolicies?.(open) : undefined;
  for (const name of open) if (decided?.has(name)) granted.add(name);
  return granted;
}
