import { didYouMean } from "../../common/did-you-mean.js";
import { failOn } from "../schema/schema-error.js";

const HOOKS = ["operation", "response", "rootField", "field"];

interface Functions {
  readonly hooks?: object | undefined;
  readonly context?: unknown;
}

/** Catches what no compiler has seen: a misspelt hook would otherwise silently never run. */
export function checkFunctions({ hooks = {}, context }: Functions): void {
  const named = [
    ...Object.entries(hooks).map(([name, hook]) => [`The hook "${name}"`, hook]),
    ['"context"', context],
  ];
  failOn([
    ...Object.keys(hooks)
      .filter((name) => !HOOKS.includes(name))
      .map((name) => ({ message: `There is no hook called "${name}".${didYouMean(name, HOOKS)}` })),
    ...named
      .filter(([, value]) => value !== undefined && typeof value !== "function")
      .map(([title]) => ({ message: `${title} must be a function.` })),
  ]);
}
