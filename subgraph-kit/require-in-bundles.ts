// In an ES module that esbuild has bundled, `require` is a stand-in that throws unless there is a
// global one. CommonJS libraries, such as pino, call it for Node's own modules.
import { createRequire } from "node:module";

function canRequire(): boolean {
  try {
    return Boolean(require("node:os"));
  } catch {
    return false;
  }
}

// Without a bundler there is no `require` here, and nothing is changed.
if (typeof require === "function" && !canRequire()) {
  Object.assign(globalThis, { require: createRequire(process.argv[1] ?? process.execPath) });
}
