import { remember } from "../../../../common/remember.js";
import type { ServiceRequest } from "../service.js";
import type { Pick, Selection } from "./selection.js";

type OperationKind = "query" | "mutation" | "subscription";

/** The operation for a selection on a root type. Every value goes as a variable, never as text. */
export function printRequest(root: Selection, kind: OperationKind): ServiceRequest {
  return new RequestPrinter(root).print(kind);
}

class RequestPrinter {
  private readonly uses = new Map<Selection, number>();
  private readonly spreads = new Map<Selection, string>();
  private readonly fragments: string[] = [];
  private readonly declarations: string[] = [];
  private readonly variables: Record<string, unknown> = {};

  constructor(private readonly root: Selection) {
    this.count(root);
  }

  print(kind: OperationKind): ServiceRequest {
    const body = this.body(this.root);
    const declared = this.declarations.length > 0 ? `(${this.declarations.join(", ")})` : "";
    const operation = `${kind}${declared} ${body}`;
    const query = [operation, ...this.fragments].join("\n");
    return { query, variables: this.variables, isMutation: kind === "mutation" };
  }

  private count(selection: Selection): void {
    const before = this.uses.get(selection) ?? 0;
    this.uses.set(selection, before + 1);
    if (before > 0) return;
    for (const { picks } of selection.cases.values()) {
      for (const { children } of picks.values()) if (children) this.count(children);
    }
  }

  /** One that is used in several places is written once, as a fragment. */
  private selection(selection: Selection): string {
    if (this.uses.get(selection) === 1) return this.body(selection);
    return remember(this.spreads, selection, () => {
      const body = this.body(selection);
      const name = `f${this.fragments.length}`;
      this.fragments.push(`fragment ${name} on ${selection.type} ${body}`);
      return `{ ...${name} }`;
    });
  }

  private body({ cases, isAbstract }: Selection): string {
    const parts = [...cases]
      .filter(([, { picks }]) => picks.size > 0)
      .map(([type, { picks }]) => {
        const fields = [...picks].map(([alias, pick]) => this.field(alias, pick)).join(" ");
        return isAbstract ? `... on ${type} { ${fields} }` : fields;
      });
    if (isAbstract || parts.length === 0) parts.unshift("__typename");
    return `{ ${parts.join(" ")} }`;
  }

  private field(alias: string, { field, args, children }: Pick): string {
    const given = field.args.filter(({ name }) => Object.hasOwn(args, name));
    const printed = given.map(({ name, type }) => {
      const variable = `v${this.declarations.length}`;
      this.declarations.push(`$${variable}: ${type}`);
      this.variables[variable] = args[name];
      return `${name}: $${variable}`;
    });
    return [
      alias === field.name ? alias : `${alias}: ${field.name}`,
      printed.length > 0 ? `(${printed.join(", ")})` : "",
      children ? ` ${this.selection(children)}` : "",
    ].join("");
  }
}
