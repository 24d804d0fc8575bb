import { expect, it } from "vitest";
import { composeSubgraphs } from "../../composition/compose-subgraphs.js";
import { Normalizer } from "../../gateway/operation/normalizer.js";
import type { Selection } from "../../gateway/operation/selection.js";
import { printPlan } from "../../gateway/planner/print-plan.js";
import { PathFinder } from "../../gateway/planner/query-graph/path-finder.js";
import { QueryGraph } from "../../gateway/planner/query-graph/query-graph.js";
import { SelectionPlanner } from "../../gateway/planner/steps/selection-planner.js";
import { Engine } from "../../gateway/request/engine.js";
import { loadSupergraph } from "../../gateway/supergraph/load-supergraph.js";
import { WorkBudget } from "../../server/document/work-budget.js";
import { DEFAULT_LIMITS } from "../../server/limits.js";
import { readFromRoot } from "../support/checkout.js";
import { blocksOf } from "./pages.js";

const page = readFromRoot("docs/architecture.md");
const [schemas, query] = blocksOf("docs/architecture.md", "graphql");
const LINK = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.9",
  import: ["@key", "@shareable", "@external", "@requires"])`;
const supergraph = loadSupergraph(
  composeSubgraphs(
    [...schemas!.matchAll(/# (\w+)\n([^#]+)/g)].map(([, name, sdl]) => ({
      name: name!,
      url: name!,
      sdl: LINK + sdl,
    })),
  ),
);
const engine = new Engine(supergraph);
const operation = engine.read(query);
const finder = new PathFinder(new QueryGraph(supergraph, new Set()));
const budget = new WorkBudget(DEFAULT_LIMITS);
const selection = new Normalizer({
  fragments: operation.fragments,
  variables: {},
  defer: false,
  denied: undefined,
  budget,
}).selection(supergraph.types.get("Query")!, [operation.definition.selectionSet]);

const fieldsOf = (it: Selection) => it.caseFor(it.type).fields;
const names = (fields: readonly { name: string }[]) => fields.map(({ name }) => name).join(" ");
const product = fieldsOf(selection)[0]!.selection!;

/** The page's blocks and tables, whatever their padding is. */
function expectOnPage(lines: string[]) {
  const squeeze = (text: string) => text.replace(/ +/g, " ");
  expect(squeeze(page)).toContain(squeeze(`\n${lines.join("\n")}\n`));
}

it("shows the normalized selection", () => {
  expectOnPage(
    [selection, product].map((it) => {
      const fields = fieldsOf(it).map(({ responseName, name }) =>
        responseName === name ? name : `${responseName}: ${name}`,
      );
      return `${it.type.name} { ${fields.join(", ")} }`;
    }),
  );
});

it("shows the paths", () => {
  const products = supergraph.subgraphs.find(({ name }) => name === "products");
  const node = finder.graph.node(product.type, products);
  expectOnPage(
    fieldsOf(product).flatMap(({ name }) =>
      finder.paths(node, product.type, name).map(({ subgraph, rounds, inputs }) => {
        const sent = inputs ? `\`${names(fieldsOf(inputs))}\`` : "";
        return `| \`${name}\` | ${subgraph.name} | ${rounds} | ${sent} |`;
      }),
    ),
  );
});

it("shows the steps and the slots", () => {
  const planner = new SelectionPlanner(finder, budget);
  const output = planner.planRoot(selection);
  expectOnPage(
    planner.steps.map(({ subgraph, round, dependencies, representations, selectionSet }, id) => {
      const after = [...dependencies].map((step) => planner.steps.indexOf(step));
      const inputs = representations?.get(product.type)?.fields.map(({ field }) => field);
      const asked = [...selectionSet.fields.values()].flat().map(({ field }) => field);
      const sent = inputs ? `\`${names(inputs)}\`` : "";
      return `| ${id} | ${subgraph.name} | ${round} | ${after} | ${sent} | \`${names(asked)}\` |`;
    }),
  );
  const { slots } = output.cases.get(selection.type)!.fields[0]!.child!.mergePath;
  const listed = slots.map(({ index, field }) => `${index} \`${field.name}\``).join(", ");
  expect(page.replace(/\s+/g, " ")).toContain(listed);
});

it("shows the plan", () => {
  const plan = printPlan(engine.plan(operation, { variables: {} }), "text");
  expectOnPage(["```text", plan, "```"]);
});
