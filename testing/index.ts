// Each function imports its own code. A subgraph's test then loads no gateway and no composer, and
// a CommonJS test gets the same copy of Sennit's classes as the modules that load on demand.
import type { GraphQLSchema } from "graphql";
import type { TestGraph, TestGraphOptions } from "./test-graph.js";
import type { TestSubgraph } from "./test-subgraph.js";

export type { Mocks } from "../subgraph-kit/mock/mocks.js";
export type { TestGraph, TestSubgraph };

/** Runs a subgraph's folder, or an executable schema, in this process and with no port. */
export async function testSubgraph(subgraph: string | URL | GraphQLSchema): Promise<TestSubgraph> {
  return (await import("./test-subgraph.js")).startTestSubgraph(subgraph);
}

/**
 * Runs the graph of a `supergraph.yaml`, or of its folder, in this process and with no port. Kit
 * subgraphs run as local ones, and the others are mocked from their schemas.
 */
export async function testGraph(
  location: string | URL = ".",
  options: TestGraphOptions = {},
): Promise<TestGraph> {
  return (await import("./test-graph.js")).startTestGraph(location, options);
}
