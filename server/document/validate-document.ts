import {
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import type { Limits } from "../limits.js";
import { Refusal } from "../refusal.js";
import { applyRules } from "./apply-rules.js";
import { FieldMerger } from "./field-merger.js";
import { IntrospectionMeter } from "./introspection-meter.js";
import { invalid } from "./invalid.js";
import { isPlainlyValid } from "./is-plainly-valid.js";
import { Measurer } from "./measurer.js";
import type { ParsedDocument } from "./parse-document.js";
import { WorkBudget } from "./work-budget.js";

export interface DocumentOptions {
  readonly limits: Limits;
  /** Whether clients may use `__schema` and `__type`, and errors may suggest names. */
  readonly introspection: boolean;
}

interface Definitions {
  readonly operations: readonly OperationDefinitionNode[];
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
}

/** The steps that parsing and the rules take for each token. */
const WORK_PER_TOKEN = 5;

/** Checks a document against the specification and the limits. Throws a `Refusal`. */
export function validateDocument(
  schema: GraphQLSchema,
  parsed: ParsedDocument,
  { limits, introspection }: DocumentOptions,
): Definitions & { readonly work: number } {
  const budget = new WorkBudget(limits);
  budget.spend(parsed.tokens * WORK_PER_TOKEN);
  const { operations, fragments } = sortDefinitions(parsed.document);

  const meter = new IntrospectionMeter(schema, fragments, budget);
  const measurer = new Measurer(fragments, limits, (node) => {
    if (introspection) return meter.measure(node);
    const message = "Introspection is switched off.";
    throw Refusal.overLimit("INTROSPECTION_DISABLED", message, "introspection");
  });
  // Only one of a document's operations runs at a time.
  const steps = operations.reduce(
    (most, { selectionSet }) => Math.max(most, measurer.measure(selectionSet).introspectionSteps),
    0,
  );
  if (steps > 0) budget.spend(Math.max(0, Math.ceil(steps - meter.allowance)));

  const isAlone = parsed.document.definitions.length === 1 + fragments.size;
  if (!isAlone || !isPlainlyValid(schema, operations[0] as OperationDefinitionNode, fragments)) {
    applyRules(schema, parsed, budget);
  }
  const merger = new FieldMerger(schema, fragments, budget);
  for (const { selectionSet, operation } of operations) {
    merger.check([{ set: selectionSet, type: schema.getRootType(operation) ?? undefined }]);
  }
  return { operations, fragments, work: budget.spent };
}

function sortDefinitions(document: DocumentNode): Definitions {
  const operations: OperationDefinitionNode[] = [];
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions) {
    if (node.kind === Kind.OPERATION_DEFINITION) operations.push(node);
    else if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
    else throw invalid("A request's document may define only operations and fragments.", node);
  }
  if (operations.length === 0) throw invalid("The document has no operation.", document);
  return { operations, fragments };
}
