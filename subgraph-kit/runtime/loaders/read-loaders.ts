import { didYouMean } from "../../../common/did-you-mean.js";
import { failOn } from "../../schema/schema-error.js";

/** A loader as the user gives it. A function alone stands for `{ load }`. */
export interface LoaderOptions {
  load(keys: unknown[], context: unknown): unknown;
  /** The property that holds a row's key, or a function that gives the key. */
  readonly key?: string | ((row: unknown) => unknown) | undefined;
  readonly max_batch_size?: number | undefined;
}

const OPTIONS = ["load", "key", "max_batch_size"];

/** The `loaders` option, by name. Throws an `InputError` for what no compiler has checked. */
export function readLoaders(given: object): [string, LoaderOptions][] {
  const loaders = Object.entries(given)
    .filter(([, loader]) => loader !== undefined)
    .map(([name, loader]): [string, LoaderOptions] => [
      name,
      typeof loader === "function" ? { load: loader } : Object(loader),
    ]);
  failOn(
    loaders.flatMap(([name, options]) =>
      faultsOf(options).map((fault) => ({ message: `The loader "${name}" ${fault}` })),
    ),
  );
  return loaders;
}

function faultsOf(options: LoaderOptions): string[] {
  const { load, key, max_batch_size: size = 1 } = options;
  if (typeof load !== "function" || "loadMany" in options) {
    return ['must be a function, or an object with one as "load". Sennit makes the DataLoader.'];
  }
  const faults = Object.keys(options)
    .filter((name) => !OPTIONS.includes(name))
    .map((name) => {
      const hint = didYouMean(name, OPTIONS) || ` It takes ${OPTIONS.join(", ")}.`;
      return `has no option "${name}".${hint}`;
    });
  if (key === "" || !["undefined", "string", "function"].includes(typeof key)) {
    faults.push('needs the name of a property, or a function, as "key".');
  }
  if (!Number.isInteger(size) || size < 1) {
    faults.push('needs a whole number above 0 as "max_batch_size".');
  }
  return faults;
}
