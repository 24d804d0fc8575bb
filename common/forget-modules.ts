import { createRequire, register } from "node:module";
import { sep } from "node:path";

/** Hands a module's `run` on to each of the user's files that it imports. */
const HOOKS = `export async function resolve(specifier, context, next) {
  const resolved = await next(specifier, context);
  const run = context.parentURL?.startsWith("file:") && new URL(context.parentURL).searchParams.get("run");
  if (!run || !resolved.url.startsWith("file:") || resolved.url.includes("/node_modules/")) return resolved;
  const url = new URL(resolved.url);
  url.searchParams.set("run", run);
  return { ...resolved, url: url.href };
}`;

let runs = 0;

/** Gives a URL by which a module runs again, with all that it imports but for packages. */
export function forgetModules(url: URL): URL {
  if (runs++ === 0) register(`data:text/javascript,${encodeURIComponent(HOOKS)}`);
  const { cache } = createRequire(url);
  for (const file of Object.keys(cache)) {
    if (!file.includes(`${sep}node_modules${sep}`)) delete cache[file];
  }
  return new URL(`?run=${runs}`, url);
}
