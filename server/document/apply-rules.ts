import {
  type ASTVisitor,
  type DocumentNode,
  type ExecutableDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  getNamedType,
  isInputObjectType,
  Kind,
  TypeInfo,
  ValidationContext,
} from "graphql";
import { Refusal } from "../refusal.js";
import { MOST_ERRORS, VALIDATION_FAILED } from "./invalid.js";
import type { ParsedDocument } from "./parse-document.js";
import { RuleWalker } from "./rule-walker.js";
import { rulesFor } from "./rules.js";
import type { WorkBudget } from "./work-budget.js";

type VariableUsages = ReturnType<ValidationContext["getVariableUsages"]>;

/** Checks a document against graphql-js's validation rules. Throws a `Refusal`. */
export function applyRules(
  schema: GraphQLSchema,
  parsed: ParsedDocument,
  budget: WorkBudget,
): void {
  const typeInfo = new TypeInfo(schema);
  const context = new BudgetedContext(schema, parsed.document, typeInfo, budget);
  const visitors = rulesFor(parsed).map((rule) => rule(context));
  if (parsed.uses.variables) visitors.push(context.usageCollector(typeInfo));
  if (parsed.uses.arguments) visitors.push(inputObjectCharger(typeInfo, budget));
  try {
    new RuleWalker(visitors, typeInfo).walk(fragmentsFirst(parsed.document));
  } catch (error) {
    // The rule for subscriptions throws when it meets @skip or @include with a variable.
    if (!(error instanceof GraphQLError)) throw error;
    context.reportError(error);
  }
  if (context.errors.length > 0) throw Refusal.fromErrors(VALIDATION_FAILED, context.errors);
}

/** To check an object value, graphql-js goes through all fields of its type, however few it has. */
function inputObjectCharger(typeInfo: TypeInfo, budget: WorkBudget): ASTVisitor {
  return {
    ObjectValue(): void {
      const type = getNamedType(typeInfo.getInputType());
      if (isInputObjectType(type)) budget.spend(2 * Object.keys(type.getFields()).length);
    },
  };
}

/** So that every fragment's variables are collected before an operation's rules ask for them. */
function fragmentsFirst(document: DocumentNode): DocumentNode {
  if (document.definitions.length === 1) return document;
  const definitions = [
    ...document.definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION),
    ...document.definitions.filter(({ kind }) => kind !== Kind.FRAGMENT_DEFINITION),
  ];
  return { kind: Kind.DOCUMENT, definitions };
}

class BudgetedContext extends ValidationContext {
  readonly errors: GraphQLError[] = [];
  private readonly usages = new Map<ExecutableDefinitionNode, VariableUsages>();

  constructor(
    schema: GraphQLSchema,
    document: DocumentNode,
    typeInfo: TypeInfo,
    private readonly budget: WorkBudget,
  ) {
    super(schema, document, typeInfo, (error) => {
      this.errors.push(error);
      if (this.errors.length >= MOST_ERRORS)
        throw Refusal.fromErrors(VALIDATION_FAILED, this.errors);
    });
  }

  /** Rules report here the work that grows with operations times fragments. */
  override spendFragmentWork(cost: number): void {
    this.budget.spend(2 * cost);
  }

  override getVariableUsages(node: ExecutableDefinitionNode): VariableUsages {
    return this.usages.get(node) ?? [];
  }

  /** Collects variables' usages along with the rules, where graphql-js would walk again. */
  usageCollector(typeInfo: TypeInfo): ASTVisitor {
    let current: VariableUsages[number][] = [];
    const start = (definition: ExecutableDefinitionNode): void => {
      current = [];
      this.usages.set(definition, current);
    };
    return {
      OperationDefinition: start,
      FragmentDefinition: start,
      Variable(node, _key, parent): void {
        const isInObject = parent && "kind" in parent && parent.kind === Kind.OBJECT_FIELD;
        const holder = isInObject ? getNamedType(typeInfo.getParentInputType()) : undefined;
        current.push({
          node,
          type: typeInfo.getInputType(),
          defaultValue: typeInfo.getDefaultValue(),
          // The rule for `@oneOf` does not look through a list or non-null type by itself.
          parentType: isInputObjectType(holder) ? holder : undefined,
        });
      },
    };
  }
}
