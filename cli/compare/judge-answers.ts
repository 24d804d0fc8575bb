import {
  differences,
  errorsByPath,
  memberOf,
  printPath,
  printValue,
} from "../../common/result-differences.js";

export interface Verdict {
  readonly result: "same" | "different" | "skipped";
  readonly lines: readonly string[];
}

/**
 * Asks the old endpoint (0) and the new (1). If they differ, the old one is asked again, and what it
 * does not answer alike twice, such as a time or a random order, is left out.
 */
export async function judgeAnswers(ask: (side: 0 | 1) => Promise<object>): Promise<Verdict> {
  const [before, after] = await Promise.all([ask(0), ask(1)]);
  if (isRefusal(before) && isRefusal(after)) {
    const [error] = errorsByPath(before).values();
    return { result: "skipped", lines: [`Both refused it: ${printValue(error?.message)}`] };
  }
  const found = describe(before, after);
  if (found.size === 0) return { result: "same", lines: [] };

  const again = await ask(0);
  // A refusal, such as a rate limit's, differs everywhere and would excuse any difference.
  const changing = isRefusal(again) ? [] : [...describe(before, again).keys()];
  const isChanging = (place: string): boolean =>
    changing.some((it) => isWithin(withoutIndexes(place), withoutIndexes(it)));
  const lines = [...found].filter(([place]) => !isChanging(place)).map(([, line]) => line);
  if (lines.length > 0) return { result: "different", lines };
  const places = [...new Set(changing.map(withoutIndexes))].join(", ");
  return { result: "skipped", lines: [`The old endpoint's own answer changes at ${places}.`] };
}

/** No field ran. */
function isRefusal(response: object): boolean {
  const isLocated = [...errorsByPath(response).values()].some(({ path }) => path.length > 0);
  return !memberOf(response, "data") && !isLocated;
}

/** By place, a line for each difference. Errors count by where they are, and not by their words. */
function describe(before: object, after: object): Map<string, string> {
  const lines = new Map<string, string>();
  const dataOf = (response: object): unknown => memberOf(response, "data") ?? null;
  for (const difference of differences(dataOf(before), dataOf(after), ["data"])) {
    const place = printPath(difference.path);
    lines.set(
      place,
      `${place}: ${printValue(difference.before)} -> ${printValue(difference.after)}`,
    );
  }
  const [oldErrors, newErrors] = [errorsByPath(before), errorsByPath(after)];
  for (const [side, errors, others] of [
    ["old", oldErrors, newErrors],
    ["new", newErrors, oldErrors],
  ] as const) {
    for (const [path, { message }] of errors) {
      if (others.has(path)) continue;
      const place = path ? `error at ${path}` : "error";
      lines.set(place, `${place}, only from the ${side} one: ${printValue(message)}`);
    }
  }
  return lines;
}

function withoutIndexes(place: string): string {
  return place.replace(/\[\d+\]/g, "[]");
}

function isWithin(place: string, outer: string): boolean {
  return place === outer || place.startsWith(`${outer}.`) || place.startsWith(`${outer}[`);
}
