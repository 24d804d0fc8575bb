import { dirname } from "node:path";
import type { Identifier, Node, Statement, StringLiteral } from "@babel/types";
import { findOwnModule } from "./find-module.js";
import { UserModule } from "./user-module.js";

/** A piece of syntax, and the module that gives its names their meaning. */
export interface Code<Syntax extends Node = Node> {
  readonly module: UserModule;
  readonly node: Syntax;
}

/** TypeScript lets one name stand for both a type and a value. */
export type Meaning = "type" | "value";

const DECLARATIONS: Record<Meaning, readonly string[]> = {
  type: [
    "TSInterfaceDeclaration",
    "TSTypeAliasDeclaration",
    "TSEnumDeclaration",
    "ClassDeclaration",
  ],
  value: ["VariableDeclarator", "FunctionDeclaration", "TSEnumDeclaration", "ClassDeclaration"],
};

/**
 * Follows names through a user's modules without running them. It stops at packages and at
 * generated files, and then gives the import or export where it stopped.
 */
export class UserCode {
  private readonly modules = new Map<string, UserModule>();
  private readonly searching = new Set<string>();

  constructor(private readonly isGenerated: (file: string) => boolean) {}

  /** Every module that has been read or added. */
  get all(): UserModule[] {
    return [...this.modules.values()];
  }

  async module(file: string): Promise<UserModule> {
    return this.modules.get(file) ?? this.add(await UserModule.read(file));
  }

  add(module: UserModule): UserModule {
    this.modules.set(module.file, module);
    return module;
  }

  async imported(from: UserModule, specifier: string): Promise<UserModule | undefined> {
    const file = findOwnModule(specifier, dirname(from.file));
    return file && !this.isGenerated(file) ? this.module(file) : undefined;
  }

  /** The declaration of a name that is used at the top level of `module`. */
  async declared(module: UserModule, name: string, meaning: Meaning): Promise<Code | undefined> {
    for (const statement of module.program.body) {
      const node = declarationIn(statement, name, meaning);
      if (node) return { module, node };
      if (statement.type !== "ImportDeclaration") continue;
      const specifier = statement.specifiers.find(({ local }) => local.name === name);
      if (!specifier) continue;
      const source = await this.imported(module, statement.source.value);
      if (!source) return { module, node: statement };
      if (specifier.type === "ImportNamespaceSpecifier") {
        return { module: source, node: source.program };
      }
      const wanted = specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : "default";
      return this.exported(source, wanted, meaning);
    }
    return undefined;
  }

  /** The declaration of what `module` exports as `name`. */
  async exported(module: UserModule, name: string, meaning: Meaning): Promise<Code | undefined> {
    const search = `${module.file}#${name}`;
    if (this.searching.has(search)) return undefined;
    this.searching.add(search);
    try {
      return (
        (await this.exportedByName(module, name, meaning)) ??
        (await this.exportedByStar(module, name, meaning))
      );
    } finally {
      this.searching.delete(search);
    }
  }

  /** An `export *` from a package, which may export any name. */
  async unseenExports(module: UserModule): Promise<Code | undefined> {
    const modules = new Set([module]);
    for (const each of modules) {
      for (const node of each.program.body) {
        if (node.type !== "ExportAllDeclaration" || node.exportKind === "type") continue;
        const source = await this.imported(each, node.source.value);
        if (source) modules.add(source);
        else if (!node.source.value.startsWith(".")) return { module: each, node };
      }
    }
    return undefined;
  }

  private async exportedByName(
    module: UserModule,
    name: string,
    meaning: Meaning,
  ): Promise<Code | undefined> {
    for (const statement of module.program.body) {
      if (statement.type === "ExportDefaultDeclaration" && name === "default") {
        return { module, node: statement.declaration };
      }
      if (statement.type !== "ExportNamedDeclaration") continue;
      const node = declarationIn(statement, name, meaning);
      if (node) return { module, node };

      const specifier = statement.specifiers.find(({ exported }) => nameOf(exported) === name);
      if (!specifier) continue;
      const local = specifier.type === "ExportSpecifier" ? nameOf(specifier.local) : undefined;
      if (!statement.source) return this.declared(module, local ?? name, meaning);
      const source = await this.imported(module, statement.source.value);
      if (!source) return { module, node: statement };
      if (local === undefined) return { module: source, node: source.program };
      return this.exported(source, local, meaning);
    }
    return undefined;
  }

  private async exportedByStar(
    module: UserModule,
    name: string,
    meaning: Meaning,
  ): Promise<Code | undefined> {
    for (const statement of module.program.body) {
      if (statement.type !== "ExportAllDeclaration") continue;
      const source = await this.imported(module, statement.source.value);
      const found = source && (await this.exported(source, name, meaning));
      if (found) return found;
    }
    return undefined;
  }
}

export function nameOf(node: Identifier | StringLiteral): string {
  return node.type === "Identifier" ? node.name : node.value;
}

/** The name of a member of an object, class or interface, unless it is computed at run time. */
export function keyOf(member: { key: Node; computed?: boolean | null }): string | undefined {
  const { key, computed } = member;
  if (key.type === "StringLiteral") return key.value;
  return key.type === "Identifier" && !computed ? key.name : undefined;
}

/** What a statement declares, by name. A destructuring declarator stands for each of its names. */
export function declarationsIn(statement: Statement): [name: string, node: Node][] {
  const inner = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
  if (!inner) return [];
  if (inner.type === "VariableDeclaration") {
    return inner.declarations.flatMap((node) =>
      namesBoundBy(node.id).map((name): [string, Node] => [name, node]),
    );
  }
  return "id" in inner && inner.id?.type === "Identifier" ? [[inner.id.name, inner]] : [];
}

function namesBoundBy(pattern: Node): string[] {
  if (pattern.type === "Identifier") return [pattern.name];
  if (pattern.type !== "ObjectPattern") return [];
  return pattern.properties.flatMap((part) =>
    namesBoundBy(part.type === "RestElement" ? part.argument : part.value),
  );
}

function declarationIn(statement: Statement, name: string, meaning: Meaning): Node | undefined {
  return declarationsIn(statement).find(
    ([declared, node]) => declared === name && DECLARATIONS[meaning].includes(node.type),
  )?.[1];
}
