import type { Node, ObjectExpression } from "@babel/types";
import { type Code, declarationsIn, keyOf, nameOf, type UserCode } from "./user-code.js";

/** What can be told about an object in a user's code without running it. */
export interface ObjectView {
  readonly members: Map<string, Member>;
  /** Where members can be added. */
  readonly literal?: Code<ObjectExpression>;
  /** `literal`, and those that are spread into it. */
  readonly parts?: readonly ObjectExpression[];
  /** A part that may hold more members, such as a call. */
  readonly hidden?: Code;
}

export interface Member {
  readonly key: Code;
  readonly value: Code;
  /** What `value` stands for, through names, imports and assertions. */
  readonly definition: Code;
  /** The key with its value. Absent for a module's export. */
  readonly property?: Code;
}

/** Code that refers to itself would otherwise be followed for ever. */
const MOST_STEPS = 50;

/** Reads the object that `code` stands for, through names, imports, spreads and assertions. */
export async function readObject(code: Code, user: UserCode, steps = 0): Promise<ObjectView> {
  const { module, node } = code;
  if (steps < MOST_STEPS) {
    if (node.type === "ObjectExpression") return readLiteral({ module, node }, user, steps);
    if (node.type === "Program") return readNamespace(code, node.body, user);
    const next = await follow(code, user, steps);
    if (next) return readObject(next, user, steps + 1);
  }
  return { members: new Map(), hidden: code };
}

async function definitionOf(code: Code, user: UserCode, steps: number): Promise<Code> {
  // Following a member would read its whole object, and with that each of its members.
  const mayFollow = steps < MOST_STEPS && code.node.type !== "MemberExpression";
  const next = mayFollow && (await follow(code, user, steps));
  return next ? definitionOf(next, user, steps + 1) : code;
}

async function follow(code: Code, user: UserCode, steps: number): Promise<Code | undefined> {
  const { module, node } = code;
  switch (node.type) {
    case "TSSatisfiesExpression":
    case "TSAsExpression":
    case "TSTypeAssertion":
    case "TSNonNullExpression":
      return { module, node: node.expression };
    case "VariableDeclarator":
      return node.init && node.id.type === "Identifier" ? { module, node: node.init } : undefined;
    case "Identifier":
      return user.declared(module, node.name, "value");
    case "MemberExpression": {
      const name = keyOf({ key: node.property, computed: node.computed });
      const owner = await readObject({ module, node: node.object }, user, steps + 1);
      return name === undefined ? undefined : owner.members.get(name)?.value;
    }
    case "CallExpression": {
      const [argument] = node.arguments;
      const callee = module.textOf(node.callee);
      return argument && callee === "Object.freeze" ? { module, node: argument } : undefined;
    }
    default:
      return undefined;
  }
}

async function readLiteral(
  literal: Code<ObjectExpression>,
  user: UserCode,
  steps: number,
): Promise<ObjectView> {
  const at = (node: Node): Code => ({ module: literal.module, node });
  const members = new Map<string, Member>();
  const parts = [literal.node];
  let hidden: Code | undefined;
  for (const property of literal.node.properties) {
    if (property.type === "SpreadElement") {
      const spread = await readObject(at(property.argument), user, steps + 1);
      for (const [name, member] of spread.members) members.set(name, member);
      parts.push(...(spread.parts ?? []));
      if (spread.hidden) hidden ??= at(property);
      continue;
    }
    const name = keyOf(property);
    const value = property.type === "ObjectProperty" ? property.value : property;
    if (name === undefined) hidden ??= at(property);
    else {
      const definition = await definitionOf(at(value), user, steps);
      members.set(name, {
        key: at(property.key),
        value: at(value),
        definition,
        property: at(property),
      });
    }
  }
  return { members, literal, parts, hidden };
}

/** The object of `import * as`. Nothing is inserted into it, so it counts as hidden. */
async function readNamespace(
  code: Code,
  body: readonly Node[],
  user: UserCode,
): Promise<ObjectView> {
  const members = new Map<string, Member>();
  for (const statement of body) {
    for (const name of namesExportedBy(statement)) {
      const value = await user.exported(code.module, name, "value");
      if (value)
        members.set(name, { key: value, value, definition: await definitionOf(value, user, 0) });
    }
  }
  return { members, hidden: code };
}

function namesExportedBy(statement: Node): string[] {
  if (statement.type === "ExportDefaultDeclaration") return ["default"];
  if (statement.type !== "ExportNamedDeclaration") return [];
  const declared = declarationsIn(statement).map(([name]) => name);
  return [...declared, ...statement.specifiers.map(({ exported }) => nameOf(exported))];
}
