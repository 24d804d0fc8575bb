import {
  GraphQLError,
  type GraphQLInputType,
  type GraphQLSchema,
  isNonNullType,
  typeFromAST,
  type VariableDefinitionNode,
  valueFromAST,
} from "graphql";
import { RawNumber, type ReadNumber, stringifyJson } from "../../common/json.js";
import { checkDepth } from "../check-depth.js";
import type { Limits } from "../limits.js";
import type { Memory } from "../memory/memory-account.js";
import { Refusal } from "../refusal.js";
import { isUpload } from "../uploads/upload.js";
import { InputCoercer, type Path } from "./input-coercer.js";
import { MOST_ERRORS } from "./invalid.js";
import type { Operation } from "./operation.js";
import { withoutSuggestions } from "./without-suggestions.js";
import { WorkBudget } from "./work-budget.js";

const LONGEST_QUOTE = 100;
const LONGEST_REASON = 500;

/**
 * The operation's variables, coerced to their types and with their defaults. The result and the
 * input objects in it have no prototype. Throws a `Refusal`.
 */
export function coerceVariables(
  schema: GraphQLSchema,
  operation: Operation,
  raw: Readonly<Record<string, unknown>> | undefined,
  limits: Limits,
  { memory, readDefault }: { memory?: Memory | undefined; readDefault?: ReadNumber } = {},
): Record<string, unknown> {
  const coerced: Record<string, unknown> = Object.create(null);
  if (raw) checkDepth(raw, limits);
  const definitions = operation.definition.variableDefinitions;
  if (!definitions?.length) return coerced;

  const faults = new Faults(operation);
  const coercer = new InputCoercer(
    new WorkBudget(limits, 0, memory),
    (path, value, reason) => faults.add(String(path[0]), describe(path, value, reason)),
    readDefault,
  );
  for (const { variable, type: typeNode, defaultValue } of definitions) {
    const name = variable.name.value;
    const type = typeFromAST(schema, typeNode) as GraphQLInputType;
    const value = raw && Object.hasOwn(raw, name) ? raw[name] : undefined;
    if (value === null && isNonNullType(type)) {
      faults.add(name, `of non-null type "${type}" must not be null.`);
    } else if (value !== undefined) {
      coerced[name] = coercer.coerce(name, value, type);
    } else if (defaultValue) {
      coerced[name] =
        coercer.coerceDefault(name, defaultValue, type) ?? valueFromAST(defaultValue, type);
    } else if (isNonNullType(type)) {
      faults.add(name, `of required type "${type}" was not provided.`);
    }
  }
  faults.throwIfAny();
  return coerced;
}

class Faults {
  private readonly errors: GraphQLError[] = [];

  constructor(private readonly operation: Operation) {}

  add(name: string, complaint: string): void {
    const nodes = this.operation.definition.variableDefinitions?.find(
      ({ variable }: VariableDefinitionNode) => variable.name.value === name,
    );
    this.errors.push(new GraphQLError(`Variable "$${name}" ${complaint}`, { nodes }));
    if (this.errors.length >= MOST_ERRORS) this.throwIfAny();
  }

  throwIfAny(): void {
    if (this.errors.length === 0) return;
    const refusal = Refusal.fromErrors("BAD_USER_INPUT", this.errors);
    throw this.operation.allowsSuggestions ? refusal : withoutSuggestions(refusal);
  }
}

function describe(path: Path, value: unknown, reason: string): string {
  // An object is not quoted: it may be large, and its other fields may be secrets.
  const isPlain = typeof value !== "object" || value === null || value instanceof RawNumber;
  const quote = isPlain ? ` ${shorten(stringifyJson(value ?? null), LONGEST_QUOTE)}` : "";
  const steps = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`));
  const place = path.length > 1 ? ` at "${steps.join("").slice(1)}"` : "";
  if (isUpload(value)) return `got a file${place}, but its type takes none.`;
  return `got invalid value${quote}${place}; ${shorten(reason, LONGEST_REASON)}`;
}

/** A suggestion is dropped whole, since half of one would escape `withoutSuggestions`. */
function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const hint = text.lastIndexOf(" Did you mean ");
  return `${text.slice(0, hint === -1 ? length : Math.min(hint, length))}…`;
}
