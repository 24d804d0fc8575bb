// Deletes the declaration files that no export leads to, which are most of them.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";
import { reachableFiles } from "./reachable-files.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const entries = Object.values(exports).map(({ types }) => join(root, types));
const used = reachableFiles(entries, /(?:from |import[ (])"(\.[^"]*)"/g, ".d.ts");

for (const path of globSync("dist/**/*.d.ts", { cwd: root })) {
  if (!used.has(join(root, path))) rmSync(join(root, path));
}
