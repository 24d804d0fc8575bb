import { type ASTNode, GraphQLError } from "graphql";
import { placeOfNode, problemFromGraphQLError } from "../../common/graphql-problem.js";
import { InputError, type Problem } from "../../common/problem.js";

export function problemAt(node: ASTNode | null | undefined, message: string): Problem {
  return { message, place: placeOfNode(node) };
}

/** The faults in an error from graphql-js or from Apollo's libraries, which bundle several. */
export function problemsOf(error: unknown): Problem[] {
  if (error instanceof InputError) return [...error.problems];
  if (!(error instanceof GraphQLError)) throw error;
  if ("causes" in error && Array.isArray(error.causes)) return error.causes.flatMap(problemsOf);
  // Of two clashing definitions, the later one is the fault.
  const node = error.nodes?.findLast((each) => each.loc);
  const problem = node ? problemAt(node, error.message) : problemFromGraphQLError(error);
  // Apollo's libraries lead with the subgraph's name, which one subgraph alone does not have.
  return [{ ...problem, message: problem.message.replaceAll("[<unnamed>] ", "") }];
}

export function failOn(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

/** Runs `work`, and turns GraphQL errors into located messages. */
export function located<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new InputError(problemsOf(error));
  }
}
