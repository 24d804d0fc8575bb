import type { ClientTotal } from "../../common/usage/client-totals.js";
import { clientInWords, timeInWords } from "../../common/usage/usage-in-words.js";
import type { Finding } from "../finding.js";
import type { LiveUsage } from "./live-usage.js";

const MOST_CLIENTS = 5;
const DAY_MS = 86_400_000;
const WEEK_MS = 7 * DAY_MS;

/** Such as `ios 4.2, 1,200 times since Monday; web 7, once today`. */
export function usersInWords(totals: readonly ClientTotal[]): string {
  const named = totals.slice(0, MOST_CLIENTS).map((total) => {
    const times = total.count === 1 ? "once" : `${total.count.toLocaleString("en")} times`;
    return `${clientInWords(total)}, ${times} ${sinceInWords(total.since)}`;
  });
  const more = totals.length - named.length;
  return [...named, ...(more > 0 ? [`and ${more} more`] : [])].join("; ");
}

/** What to add to the message about an operation, if it is one that clients run. */
export function runBy({ clients }: { clients?: readonly ClientTotal[] }): string {
  return clients ? ` It is run by ${usersInWords(clients)}.` : "";
}

/** For a check in which a change has passed because it was not in use. */
export function doubtsAbout({ covered, until }: LiveUsage): Finding[] {
  const age = Date.now() - until;
  const doubts = [
    covered < DAY_MS &&
      `The usage covers only ${timeInWords(covered)}, so it may miss a client that comes seldom.`,
    age > WEEK_MS &&
      `The usage ends ${timeInWords(age)} ago, so it misses what clients have begun to use since.`,
  ];
  return doubts.flatMap((message) =>
    message ? { severity: "warning", code: "USAGE_INCOMPLETE", message } : [],
  );
}

function sinceInWords(day: string): string {
  const age = Date.now() - Date.parse(day);
  if (age < DAY_MS) return "today";
  if (age >= WEEK_MS) return `since ${day}`;
  return `since ${new Date(day).toLocaleDateString("en", { weekday: "long", timeZone: "UTC" })}`;
}
