import { constants } from "node:os";
import { stringifyJson } from "../../common/json.js";
import type { Logger } from "../../common/logger.js";
import type { ErrorMask } from "../executor/fetching/subgraph-errors.js";
import type { SubgraphSettings } from "./subgraph-settings.js";

const NO_CODE = "SUBGRAPH_ERROR";
/** What servers call an error that nobody wrote for clients. */
const INTERNAL_CODE =
  /^(SUBGRAPH_ERROR|DOWNSTREAM_SERVICE_ERROR|(INTERNAL|UNEXPECTED|UNKNOWN)(_?SERVER)?(_?(ERROR|EXCEPTION))?|SERVER_?ERROR|5\d\d)$/i;
/** Node's codes for a failed system call, which some servers copy from the error that was thrown. */
const SYSTEM_CODES = new Set([...Object.keys(constants.errno), "ENOTFOUND", "EAI_AGAIN"]);

/** One response may have thousands of errors, of any size. */
const MOST_LOGGED = 10;
const LONGEST_LOGGED = 4000;

export function masksErrors({ errors }: SubgraphSettings): boolean {
  return errors.messages !== "all" || errors.extensions !== undefined;
}

/** Applies the `errors` settings to one response, and logs the errors that lose something by it. */
export function errorMask(
  settings: SubgraphSettings,
  logger: Logger,
  requestId: string,
): ErrorMask {
  const { name: subgraph, errors: rules } = settings;
  const logged = new Set<string>();
  return (failure, sent) => {
    const { code } = failure.extensions;
    const isSystems = SYSTEM_CODES.has(code as string);
    const isCoded =
      !isSystems && isCode(code) && !INTERNAL_CODE.test(String(code).replace(/[ -]/g, "_"));
    const isShown = rules.messages === "all" || (rules.messages === "coded" && isCoded);
    // The other extensions of a hidden error often repeat its message.
    const keys =
      rules.extensions ?? (isShown ? undefined : isSystems || !isCode(code) ? [] : ["code"]);
    const entries = Object.entries(failure.extensions);
    const kept = entries.filter(([key]) => key === "subgraph" || (keys?.includes(key) ?? true));
    if (isShown && kept.length === entries.length) return failure;

    if (logged.size < MOST_LOGGED && !logged.has(failure.message)) {
      logged.add(failure.message);
      const reason = failure.message.slice(0, LONGEST_LOGGED);
      const error = stringifyJson(sent).slice(0, LONGEST_LOGGED);
      const what = isShown ? "Extensions of a subgraph's error were" : "A subgraph's error was";
      logger[isShown ? "info" : "warn"](
        { requestId, subgraph, reason, error },
        `${what} hidden from the client.`,
      );
    }
    return {
      message: isShown ? failure.message : `The subgraph "${subgraph}" reported an error.`,
      extensions: { code: NO_CODE, ...Object.fromEntries(kept) },
    };
  };
}

function isCode(code: unknown): boolean {
  return typeof code === "number" || (typeof code === "string" && code !== "");
}
