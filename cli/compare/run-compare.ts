import pLimit from "p-limit";
import { isJsonObject, jsonIn } from "../../common/json.js";
import { messageOf } from "../../common/message-of.js";
import { postJson } from "../../common/post-json.js";
import { InputError } from "../../common/problem.js";
import { judgeAnswers, type Verdict } from "./judge-answers.js";
import { type Replay, readRequests } from "./read-requests.js";

export interface CompareFlags {
  readonly header?: Readonly<Record<string, string>>;
  readonly concurrency: number;
}

const TIMEOUT_MS = 60_000;
const MOST_LINES = 10;

/** Prints each query that was not answered alike. True if some were compared, and none differed. */
export async function runCompare(
  urls: readonly [before: string, after: string],
  files: readonly string[],
  { header, concurrency }: CompareFlags,
): Promise<boolean> {
  const replays = await readRequests(files);
  const limit = pLimit(concurrency);
  const counts = { same: 0, different: 0, skipped: 0 };
  const judge = async ({ request, reasonToSkip }: Replay): Promise<Verdict> =>
    reasonToSkip
      ? { result: "skipped", lines: [reasonToSkip] }
      : judgeAnswers((side) => ask(urls[side], request, header));
  const verdicts = replays.map((replay) => limit(judge, replay));
  // The first failure ends the run, and those after it would only say the same.
  for (const verdict of verdicts) verdict.catch(limit.clearQueue);

  for (const [index, { label }] of replays.entries()) {
    const { result, lines } = await (verdicts[index] as Promise<Verdict>);
    counts[result]++;
    if (lines.length === 0) continue;
    const more = lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more`] : [];
    const shown = [`${result}: ${label}`, ...lines.slice(0, MOST_LINES), ...more];
    console.log(`${shown.map(withoutControls).join("\n  ")}\n`);
  }
  console.log(`${counts.same} same, ${counts.different} different, ${counts.skipped} skipped.`);
  if (counts.same + counts.different === 0) console.error("No query was compared.");
  return counts.same > 0 && counts.different === 0;
}

/** A GraphQL response. Anything else that a server says becomes one with an error. */
async function ask(
  url: string,
  { headers, ...body }: Replay["request"],
  shared: CompareFlags["header"],
): Promise<object> {
  const options = { headers: { ...headers, ...shared }, timeoutMs: TIMEOUT_MS };
  const { status, text } = await postJson(url, body, options).catch((error) => {
    const { origin, pathname } = new URL(url);
    throw new InputError({
      message: `Cannot ask ${origin}${pathname}. ${messageOf(error) || error.code}`,
    });
  });
  const response = jsonIn(text);
  if (isJsonObject(response) && (response.data !== undefined || response.errors)) return response;
  return { errors: [{ message: `HTTP status ${status}, with no GraphQL response` }] };
}

/** A server's text must not drive the terminal. */
function withoutControls(line: string): string {
  return line.replace(/\p{Cc}/gu, "\ufffd");
}
