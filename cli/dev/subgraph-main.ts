// The process that `sennit dev` starts for a local subgraph. Its arguments are the subgraph's
// folder and, under `--inspect`, the word `inspected`.
import inspector, { Session } from "node:inspector";
import { createRequire } from "node:module";
import { isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import type { Address } from "../../server/http/listener.js";
import { serveFolder } from "../../subgraph-kit/runtime/serve/serve-folder.js";
import { describeFault } from "./describe-fault.js";
import { subgraphForDevelopment } from "./for-development.js";
import type { StartReport } from "./subgraph-process.js";

const OUR_CODE = fileURLToPath(new URL("../..", import.meta.url));

// If the parent is killed outright, nobody else is left to end this process. The channel's close
// says so at once, but only a thread of its own hears of it while a resolver is in an endless loop.
process.on("disconnect", () => process.exit(0));
new Worker(new URL("./end-with-parent.js", import.meta.url), { workerData: process.ppid }).unref();
// Ctrl-C reaches every process in the terminal. The parent ends this one.
process.on("SIGINT", () => {});

process.on("message", ({ inspectAt }: { inspectAt: Address }) => openInspector(inspectAt));

try {
  const [folder = ".", mode] = process.argv.slice(2);
  const { url, adminUrl, close } = await serveFolder(folder, {}, (config) =>
    subgraphForDevelopment(config, mode === "inspected"),
  );
  process.on("SIGTERM", () => close().finally(() => process.exit(0)));
  if (adminUrl) console.log(`Its admin port is at ${adminUrl}`);
  report({ url, modules: usersModules() });
} catch (error) {
  report({ fault: describeFault(error), modules: usersModules() });
}

/** Node prints where it listens, or why it cannot. */
function openInspector({ host, port }: Address): void {
  // An editor may have attached by itself.
  if (inspector.url()) return;
  inspector.open(port, host);
  if (!inspector.url()) inspector.open(0, host);
  // Node would otherwise wait for the debugger to leave.
  process.on("exit", () => inspector.close());
}

function report(startReport: StartReport): void {
  process.send?.({ startReport });
}

/** The files that a change to which calls for a new process. They may lie outside the folder. */
function usersModules(): string[] {
  const paths = new Set(Object.keys(createRequire(import.meta.url).cache));
  // Node has no list of loaded ES modules, but a debugger is told of each one as it attaches.
  const session = new Session();
  session.connect();
  session.on("Debugger.scriptParsed", ({ params: { url } }) => {
    paths.add(url.startsWith("file:") ? fileURLToPath(url) : url);
  });
  session.post("Debugger.enable");
  session.disconnect();
  return [...paths].filter(
    (path) =>
      isAbsolute(path) && !path.startsWith(OUR_CODE) && !path.includes(`${sep}node_modules${sep}`),
  );
}
