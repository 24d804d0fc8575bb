import { type GraphQLSchema, validate } from "graphql";
import { coordinatesUsed } from "../../common/coordinates-used.js";
import { type ClientTotal, clientTotals } from "../../common/usage/client-totals.js";
import { timeInWords } from "../../common/usage/usage-in-words.js";
import type { Finding } from "../finding.js";
import type { Comparison } from "./comparison.js";
import { doubtsAbout, runBy, usersInWords } from "./describe-usage.js";
import { type Change, findChanges } from "./find-changes.js";
import type { LiveUsage } from "./live-usage.js";
import type { Accepted } from "./read-accepted.js";
import type { ClientOperation } from "./read-operations.js";

const DEPRECATIONS = new Set(["FIELD_DEPRECATION_ADDED", "ENUM_VALUE_DEPRECATION_REASON_ADDED"]);

/** Sorts the API schema's changes. Without `operations`, every part of it counts as used. */
export async function judgeChanges(
  comparison: Comparison,
  accepted: Accepted,
  operations?: readonly ClientOperation[],
  live?: LiveUsage,
): Promise<Finding[]> {
  const { before, after, locator } = comparison;
  const changes = await findChanges(before.api, after.api);
  const usage = operations?.map((operation) => ({
    operation,
    used: coordinatesUsed(operation.document, before.api).all,
  }));

  const explained = new Set<ClientOperation>();
  let reliesOnUsage = false;
  const findings = changes.map((change): Finding => {
    const { code, coordinate, level } = change;
    const users = usage?.filter(({ used }) => level !== "safe" && used.has(change.feltAt));
    if (level === "breaking") for (const { operation } of users ?? []) explained.add(operation);
    const labels = [...new Set(users?.map(({ operation }) => operation.label))];
    const holder = after.elementAt(coordinate.replace(/\(.*/, "")) ? after : before;
    // A field that is newer than the record can still be reached through a recorded interface.
    const clients =
      live?.byCoordinate.get(change.feltAt) ??
      clientTotals(users?.flatMap(({ operation }) => operation.clients ?? []) ?? []);
    const isAccepted = accepted.has(`${code} ${coordinate}`);
    const isUnused = users?.length === 0 && clients.length === 0;
    const use = live && useInWords(change, clients, live);
    reliesOnUsage ||= level === "breaking" && isUnused && !isAccepted;
    return {
      ...verdictOn(change, { isAccepted, isUnused, use }),
      code,
      coordinate,
      change: level,
      ...locator.nearest(coordinate, holder.subgraphsOf(coordinate)),
      ...(labels.length > 0 && { operations: labels }),
      ...(use && { clients }),
    };
  });

  const others = (operations ?? []).filter((operation) => !explained.has(operation));
  return [
    ...findings,
    ...others.flatMap((operation) => judgeValidity(operation, comparison)),
    ...(live && reliesOnUsage ? doubtsAbout(live) : []),
    ...staleEntries(accepted, changes),
  ];
}

function verdictOn(
  { level, message }: Change,
  { isAccepted, isUnused, use }: { isAccepted: boolean; isUnused: boolean; use?: string },
): Pick<Finding, "severity" | "message"> {
  const told = use ? `${message} ${use}` : message;
  if (level === "safe") return { severity: "info", message: told };
  if (isAccepted) return { severity: "info", message: `${told} It is listed as accepted.` };
  if (isUnused)
    return { severity: "info", message: use ? told : `${message} No operation uses it.` };
  return { severity: level === "breaking" ? "error" : "warning", message: told };
}

/** Of the safe changes, only a deprecation makes one ask who is concerned. */
function useInWords(
  { level, code, feltAt }: Change,
  clients: readonly ClientTotal[],
  { covered }: LiveUsage,
): string | undefined {
  if (level === "safe" && !DEPRECATIONS.has(code)) return undefined;
  return clients.length > 0
    ? `${feltAt} is used by ${usersInWords(clients)}.`
    : `${feltAt} is unused in the ${timeInWords(covered)} covered.`;
}

/** Some changes break an operation only together with the way it is written. */
function judgeValidity(operation: ClientOperation, { before, after }: Comparison): Finding[] {
  const { label, place } = operation;
  const faults = faultsOf(operation, after.api);
  if (faults.length === 0) return [];
  const earlier = faultsOf(operation, before.api);
  const fresh = faults.find((fault) => !earlier.includes(fault));
  if (fresh !== undefined) {
    const message = `The operation ${label} is no longer valid: ${fresh}${runBy(operation)}`;
    return [{ severity: "error", code: "OPERATION_BROKEN", message, place, operations: [label] }];
  }
  // It was recorded under an older supergraph, and nobody can mend it here.
  if (operation.clients) return [];
  const message = `The operation ${label} is valid neither before nor after: ${faults[0]}`;
  return [{ severity: "warning", code: "OPERATION_INVALID", message, place }];
}

function faultsOf({ document }: ClientOperation, schema: GraphQLSchema): string[] {
  // Suggestions change with the schema, while the fault stays the same.
  return validate(schema, document).map(({ message }) => message.replace(/ Did you mean .*/, ""));
}

function staleEntries(accepted: Accepted, changes: readonly Change[]): Finding[] {
  const labels = new Set(changes.map(({ code, coordinate }) => `${code} ${coordinate}`));
  return [...accepted]
    .filter(([label]) => !labels.has(label))
    .map(([label, place]) => {
      const message = `"${label}" is listed as accepted, but there is no such change. The line can go.`;
      return { severity: "info", code: "ACCEPTED_CHANGE_UNUSED", message, place };
    });
}
