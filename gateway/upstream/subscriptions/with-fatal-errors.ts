import { setTimeout as sleep } from "node:timers/promises";
import { isJsonObject, jsonIn } from "../../../common/json.js";
import type { SubgraphEvent } from "./subscription.js";

/** A server that gives up sends its errors and "complete" together. */
const TOGETHER_MS = 50;

/**
 * Servers report a stream's failure as an event with errors and no data, followed by "complete".
 * This makes that one fatal event. Some also send such an event and go on, so it is held only briefly.
 */
export async function* withFatalErrors(
  events: AsyncIterator<SubgraphEvent>,
): AsyncGenerator<SubgraphEvent> {
  for (let step = await events.next(); !step.done; ) {
    const event = step.value;
    if (event.isFatal || !hasOnlyErrors(event)) {
      yield event;
      step = await events.next();
      continue;
    }
    const next = events.next();
    const soon = await Promise.race([next.catch(() => undefined), sleep(TOGETHER_MS)]);
    if (!soon?.done) yield event;
    step = await next;
    if (step.done) yield { ...event, isFatal: true };
  }
}

function hasOnlyErrors({ body }: SubgraphEvent): boolean {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (!bytes.includes('"errors"')) return false;
  const result = jsonIn(bytes.toString());
  return isJsonObject(result) && Boolean(result.errors) && result.data === undefined;
}
