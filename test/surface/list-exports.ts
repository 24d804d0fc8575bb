import { readFileSync } from "node:fs";
import { join } from "node:path";
import { API, ModuleKind, SymbolFlags, type Type } from "typescript/sync";
import { ROOT } from "./snapshot.js";

/** Each entry point's exports, with the members of each type, as a user's compiler sees them. */
export function listExports() {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.keys(exports).map((path) => ({
    name: join("sennit", path),
    file: join(ROOT, exports[path].types),
  }));
  const api = new API({ cwd: ROOT });
  try {
    const files = entries.map(({ file }) => file);
    const program = api.createProgram(files, {
      module: ModuleKind.NodeNext,
      lib: ["lib.es2023.d.ts"],
      strict: true,
    });
    const { checker } = program.getProject();

    const membersOf = (type: Type): string[] =>
      type.isUnionType()
        ? type.getTypes().flatMap(membersOf)
        : checker
            .getPropertiesOfType(type)
            // What comes from a library, such as the members of GraphQLResolveInfo, is not ours.
            .filter(({ declarations }) => !declarations[0]?.path.includes("/node_modules/"))
            .map(({ name, flags }) => (flags & SymbolFlags.Optional ? `${name}?` : name))
            .filter((name) => !/^(#|__)/.test(name));

    return entries.flatMap(({ name, file }) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
      return checker.getExportsOfModule(module).flatMap((exported) => {
        const isAlias = exported.flags & SymbolFlags.Alias;
        const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
        const kind = symbol.flags & SymbolFlags.Value ? "value" : "type ";
        const title = `${name}  ${kind}  ${exported.name}`;
        if (!(symbol.flags & SymbolFlags.Type)) return title;
        const members = membersOf(checker.getDeclaredTypeOfSymbol(symbol));
        return [title, ...members.map((member) => `${title}.${member}`)];
      });
    });
  } finally {
    api.close();
  }
}
