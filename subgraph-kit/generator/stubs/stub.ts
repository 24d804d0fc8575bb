import { complaintOf } from "../../schema/stub-text.js";

/** The group of what an export holds directly, as `directives` does its handlers. */
export const TOP_LEVEL = "";

const MULTI_FINDER_HINT =
  "// Return the rows that have these keys, in any order, as WHERE … IN does.";
const UNTOUCHED = /^\w+:(?:\{subscribe:)?\(_\w+\)=>\{thrownewError\(([^()]*)\)\}\}?$/;

/** A function that the user has to write, such as `resolvers[group][member]`. */
export interface Stub {
  readonly group: string;
  readonly member: string;
  readonly parameters: readonly string[];
  /** The member is an object, and this method of it is the function. */
  readonly method?: string;
  /** What rules match: the type that it serves, and `Query.field` for a root field. */
  readonly subjects: readonly string[];
  readonly schemaFile?: string;
}

export function labelOf({ group, member }: Pick<Stub, "group" | "member">): string {
  return group === TOP_LEVEL ? `@${member}` : `${group}.${member}`;
}

/** The member's code, indented with tabs. It throws, so that it cannot pass for an answer. */
export function printStub(stub: Stub): string {
  const { member, parameters, method } = stub;
  const list = parameters.map((name) => `_${name}`).join(", ");
  const hint = parameters[0] === "keys" ? `\t${MULTI_FINDER_HINT}\n` : "";
  const body = `{\n${hint}\tthrow new Error("${complaintOf(labelOf(stub))}");\n}`;
  const code = `${method ?? member}: (${list}) => ${body}`;
  return method ? `${member}: ${printObject([code])}` : code;
}

/** Whether a member's code is what `printStub` gave, but for what a formatter changes. */
export function isUntouchedStub(code: string, label: string): boolean {
  const bare = (text: string): string => text.replace(/[\s,;"']/g, "");
  const [, thrown] = UNTOUCHED.exec(bare(code.replace(MULTI_FINDER_HINT, ""))) ?? [];
  return thrown === bare(complaintOf(label));
}

export function printObject(members: readonly string[]): string {
  const lines = members.map((member) => `${member.replace(/^/gm, "\t")},\n`);
  return lines.length > 0 ? `{\n${lines.join("")}}` : "{}";
}
