import { stubLabelIn } from "../schema/stub-text.js";

/** The labels of the generated stubs in maps of resolvers. An earlier map hides a later one's member. */
export function findStubs(maps: readonly object[]): string[] {
  const members = new Map<string, unknown>();
  for (const [group, object] of maps.flatMap((map) => Object.entries(map))) {
    for (const [name, value] of Object.entries(object ?? {})) {
      if (!members.has(`${group}.${name}`)) members.set(`${group}.${name}`, value);
    }
  }
  const labels = [...members.values()]
    .map((value) => (typeof value === "function" ? value : Object(value).subscribe))
    .flatMap((value) => (typeof value === "function" && stubLabelIn(String(value))) || []);
  return [...new Set(labels)];
}
