import { isJsonObject, parseJson } from "../common/json.js";
import { messageOf } from "../common/message-of.js";
import { InputError } from "../common/problem.js";
import { readText } from "../common/read-text.js";
import { sourceOf } from "../gateway/lifecycle/reload/source-of.js";
import { conditionVariables, type Variables } from "../gateway/operation/conditions.js";
import { type PlanFormat, printPlan } from "../gateway/planner/print-plan.js";
import { Engine } from "../gateway/request/engine.js";
import { loadSupergraph } from "../gateway/supergraph/load-supergraph.js";
import type { Operation } from "../server/document/operation.js";
import { Refusal } from "../server/refusal.js";
import { sourceFor } from "./source-for.js";

export interface PlanFlags {
  readonly supergraph: string;
  readonly operationName?: string;
  readonly variables?: string;
  readonly format: PlanFormat;
}

/** By error code. The engine's messages are for clients, who have no flags. */
const HINTS = new Map<unknown, string>([
  ["OPERATION_RESOLUTION_FAILURE", " Choose one with --operation-name."],
  ["BAD_USER_INPUT", " Give its value in --variables."],
]);

export async function runPlan(file: string, flags: PlanFlags): Promise<string> {
  const given = parseVariables(flags.variables ?? "{}");
  const text = await readText(file);
  const source = sourceOf(await sourceFor(flags.supergraph), {});
  const engine = new Engine(loadSupergraph(await source.read(), source.name));
  try {
    const operation = engine.read(text, flags.operationName);
    const variables = conditionsOf(operation, given, engine);
    return printPlan(engine.plan(operation, { variables, defer: true }), flags.format);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new InputError(
      error.errors.map(({ message, locations, extensions }) => ({
        message: message + (HINTS.get(extensions?.code) ?? ""),
        place: { file, text, ...locations?.[0] },
      })),
    );
  }
}

/** Only conditions shape a plan, so the other variables need no value, even if they are required. */
function conditionsOf(operation: Operation, given: Variables, engine: Engine): Variables {
  const names = conditionVariables(operation);
  const variableDefinitions = operation.definition.variableDefinitions?.filter(({ variable }) =>
    names.includes(variable.name.value),
  );
  const definition = { ...operation.definition, variableDefinitions };
  return engine.coerceVariables({ ...operation, definition }, given);
}

function parseVariables(json: string): Variables {
  let reason = "it is some other value";
  try {
    const value = parseJson(json);
    if (isJsonObject(value)) return value;
  } catch (error) {
    reason = messageOf(error);
  }
  throw new InputError({ message: `--variables takes a JSON object, but ${reason}.` });
}
