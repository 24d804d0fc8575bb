import type { Node } from "@babel/types";
import { keyOf } from "./user-code.js";
import type { UserModule } from "./user-module.js";

/** Whether a function plainly relies on a property of its first parameter. */
export function readsProperty(module: UserModule, node: Node, property: string): boolean {
  const [parameter] = "params" in node ? (node.params as Node[]) : [];
  if (parameter?.type === "ObjectPattern") {
    return parameter.properties.some(
      (each) =>
        each.type === "ObjectProperty" &&
        keyOf(each) === property &&
        each.value.type !== "AssignmentPattern",
    );
  }
  if (parameter?.type !== "Identifier") return false;
  const [object, name] = [parameter.name, property].map((text) => text.replace(/\W/g, "\\$&"));
  // `shelf.books ?? []` allows for its absence.
  const access = `(?<![\\w$.])${object}\\.${name}\\b(?!\\s*\\?[?.])`;
  const destructuring = `\\{[^{}]*\\b${name}\\b[^{}]*\\}\\s*=\\s*${object}\\b(?!\\.)`;
  return new RegExp(`${access}|${destructuring}`).test(module.textOf(node));
}
