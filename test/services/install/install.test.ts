import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "@babel/parser";
import { traverseFast } from "@babel/types";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { ARGON2 } from "../../../subgraph-kit/runtime/scalars/password.js";
import { expectTypesToResolve, useGraph } from "./use-graph.js";
import { scaffold, walkToProduction } from "./walk.js";
import { copyCheckout, pack, run, write } from "./workplace.js";

vi.setConfig({ testTimeout: 400_000, hookTimeout: 400_000 });

const top = mkdtempSync(join(tmpdir(), "sennit-install-"));
const [fromTarball, fromGit] = [join(top, "from tarball"), join(top, "from git")];
const scaffolded = join(top, "new projects/shop");
const installed = join(fromTarball, "node_modules/sennit");
let tarball: string;

beforeAll(async () => {
  const copy = await copyCheckout(join(top, "sennit"));
  const install = (folder: string, ...packages: string[]) =>
    run(write(folder, { "package.json": {} }), "npm", "install", ...packages);
  const { devDependencies } = JSON.parse(readFileSync(join(copy, "package.json"), "utf8"));
  const compiler = ["typescript", "@types/node"].map((name) => `${name}@${devDependencies[name]}`);
  // Installing is mostly waiting, so the two go side by side.
  const outcomes = await Promise.allSettled([
    install(fromGit, `git+${pathToFileURL(copy)}`, ...compiler),
    pack(copy).then(async (file) => {
      tarball = file;
      await install(fromTarball, file);
      await scaffold(write(dirname(scaffolded), {}), join(fromTarball, "node_modules/.bin"));
    }),
  ]);
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
});

afterAll(() => rmSync(top, { recursive: true, force: true }));

test("publint has nothing to say", async () => {
  const { buffer } = new Uint8Array(readFileSync(tarball));
  const { messages, pkg } = await publint({ pack: { tarball: buffer } });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
});

test("the package holds what users need, and the same from git", () => {
  const files = filesIn(installed, "**");
  const needed =
    /^(dist\/.*\.(js|d\.ts)|dist\/assets\/.*|dist\/libraries\/LICENSES|schemas\/.*|README\.md)$/;
  expect(files.filter((file) => !needed.test(file))).toEqual(["LICENSE", "package.json"]);
  expect(filesIn(join(fromGit, "node_modules/sennit"), "**")).toEqual(files);
});

test("its dependencies are the packages that its code imports", () => {
  const read = (file: string) => readFileSync(join(installed, file), "utf8");
  const { dependencies, peerDependencies } = JSON.parse(read("package.json"));
  const imported = filesIn(installed, "dist/**/*.js")
    .filter((file) => !file.startsWith("dist/assets/"))
    .flatMap((file) => importsOf(read(file)))
    .filter((specifier) => !specifier.startsWith(".") && !isBuiltin(specifier))
    // Imported by a name that bundlers do not see.
    .concat(ARGON2)
    .map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)![0]);
  expect(new Set(imported)).toEqual(new Set(Object.keys({ ...dependencies, ...peerDependencies })));
});

test("from the tarball, a new project type-checks against its own copy", async () => {
  await expectTypesToResolve(scaffolded);
});

test("from the tarball, the manual takes a new project to production", async () => {
  await walkToProduction(scaffolded);
});

test("from git, a graph runs in a CommonJS package that has Sennit already", async () => {
  await run(fromGit, "node_modules/.bin/sennit", "init");
  await expectTypesToResolve(fromGit);
  await useGraph(fromGit);
  await run(fromGit, "node_modules/.bin/sennit", "build", "products");
});

function filesIn(cwd: string, pattern: string) {
  return globSync(pattern, { cwd, dot: true, ignore: ["node_modules"] }).sort();
}

function importsOf(code: string) {
  const specifiers: string[] = [];
  traverseFast(parse(code, { sourceType: "module", createImportExpressions: true }), (node) => {
    if ("source" in node && node.source?.type === "StringLiteral") {
      specifiers.push(node.source.value);
    }
    if (node.type === "CallExpression" && node.arguments[0]?.type === "StringLiteral") {
      const callee = code.slice(node.callee.start!, node.callee.end!);
      if (/^(require|createRequire\(.*\))$/.test(callee)) specifiers.push(node.arguments[0].value);
    }
  });
  return specifiers;
}
