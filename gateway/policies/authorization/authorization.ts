import { readClaim } from "../../../common/read-claim.js";
import { remember } from "../../../common/remember.js";
import type { Operation } from "../../../server/document/operation.js";
import { WorkBudget } from "../../../server/document/work-budget.js";
import type { Limits } from "../../../server/limits.js";
import { Refusal } from "../../../server/refusal.js";
import type { Denial } from "../../operation/denial.js";
import type { Supergraph } from "../../supergraph/supergraph.js";
import type { AuthConfig } from "../auth/auth-config.js";
import type { Exchange, Policy } from "../policy.js";
import { grantedPolicies } from "./granted-policies.js";
import { isMet } from "./guard.js";
import { OperationGuards } from "./operation-guards.js";
import { SchemaGuards } from "./schema-guards.js";
import { writtenGuards } from "./written-guards.js";

const NOTHING: ReadonlySet<string> = new Set();
const NAMED_IN_REFUSAL = 20;

/**
 * Sets `exchange.denied`. It is always on, since any reload may bring the first guard; for a
 * supergraph without guards it does one lookup.
 */
export function createAuthorization(config: AuthConfig, limits: Limits): Policy {
  const bySupergraph = new WeakMap<Supergraph, SchemaGuards | null>();
  const byOperation = new WeakMap<Operation, OperationGuards>();

  function guardsOf(supergraph: Supergraph): SchemaGuards | null {
    return remember(bySupergraph, supergraph, () => {
      const written = writtenGuards(supergraph);
      return written.size > 0 ? new SchemaGuards(supergraph, written) : null;
    });
  }

  function deny(exchange: Exchange, met: OperationGuards, policies: ReadonlySet<string>): void {
    const { claims } = exchange;
    let scopes: ReadonlySet<string> | undefined;
    exchange.denied = met.denied((guard) => {
      // A plugin may grant a policy to a client without a token. All else needs one.
      if (guard.kind === "policy" && guard.alternatives.every((names) => names.length > 0)) {
        return isMet(guard, policies);
      }
      if (guard.kind !== "requiresScopes") return claims !== undefined;
      scopes ??= scopesIn(readClaim(claims, exchange.scopesClaim ?? config.scopes_claim));
      return claims !== undefined && isMet(guard, scopes);
    });
    if (exchange.denied && config.refuse_denied) throw refusalFor(exchange.denied, exchange);
  }

  function guardsMet({ supergraph }: Exchange, operation: Operation): OperationGuards | null {
    const guards = guardsOf(supergraph);
    if (!guards) return null;
    return remember(byOperation, operation, () => {
      const budget = new WorkBudget(limits, operation.validationWork);
      return new OperationGuards(guards, operation, budget);
    });
  }

  function judge(exchange: Exchange, met: OperationGuards | null): void | Promise<void> {
    if (!met) return;
    if (met.policies.length === 0) return deny(exchange, met, NOTHING);
    return grantedPolicies(met.policies, config.policies, exchange).then((granted) =>
      deny(exchange, met, granted),
    );
  }

  return {
    onSupergraph: (supergraph) => void guardsOf(supergraph),

    onOperation(exchange, operation) {
      const met = guardsMet(exchange, operation);
      // Subgraphs may call the data public, since it is the gateway that decides who sees it.
      if (met?.guards.length) {
        exchange.request.responseHeaders.push(["cache-control", "private"]);
        exchange.needsClaims = true;
      }
      return judge(exchange, met);
    },

    onReload: (exchange, operation) => judge(exchange, guardsMet(exchange, operation)),
  };
}

function scopesIn(claim: unknown): ReadonlySet<string> {
  if (typeof claim === "string") return new Set(claim.split(" ").filter(Boolean));
  return Array.isArray(claim) ? new Set(claim) : NOTHING;
}

function refusalFor({ typesByNode }: Denial, { supergraph }: Exchange): Refusal {
  const visible = new Set<string>();
  for (const [node, types] of typesByNode) {
    for (const type of types) {
      // An inaccessible implementer can be denied too, and clients must not learn its name.
      if (supergraph.apiSchema.getType(type)) visible.add(`"${type}.${node.name.value}"`);
    }
  }
  const names = [...visible].sort().slice(0, NAMED_IN_REFUSAL);
  const message = `The operation asks for what the client may not see: ${names.join(", ")}.`;
  return Refusal.of("UNAUTHORIZED_FIELD_OR_TYPE", message, 403);
}
