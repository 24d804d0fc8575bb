import { didYouMean } from "../../common/did-you-mean.js";
import { InputError } from "../../common/problem.js";
import type { Config } from "../../composition/read-subgraphs.js";

export function checkMockedNames(graph: Config, mocked: readonly string[]): void {
  const names = Object.keys(graph.value.subgraphs);
  const unknown = mocked.find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const message = `There is no subgraph "${unknown}" to mock.${didYouMean(unknown, names)}`;
  throw new InputError({ message, place: graph.placeOf(["subgraphs"]) });
}
