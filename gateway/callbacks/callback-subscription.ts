import { randomBytes, randomUUID, timingSafeEqual } from "node:crypto";
import { LONGEST_TIMER } from "../../common/config/units.js";
import { jsonIn } from "../../common/json.js";
import type { Logger } from "../../common/logger.js";
import { httpError, invalidResponse, tooLarge } from "../upstream/failures.js";
import { memberText } from "../upstream/subscriptions/member-text.js";
import { postSubscription, wholeText } from "../upstream/subscriptions/post-subscription.js";
import type { Subscription } from "../upstream/subscriptions/subscription.js";
import type { Delivery, Verdict } from "./delivery.js";

const ACCEPT = "application/json;callbackSpec=1.0";
const MOST_MISSED_HEARTBEATS = 2;
const HEARTBEAT_GRACE_MS = 1000;
/** Well below the time after which a relayed callback fails, and would be sent again. */
const LONGEST_HOLD_MS = 2000;
const LONGEST_WORD = 200;

/** One subscription in Apollo's `callback/1.0`: a POST opens it, and the subgraph POSTs its events. */
export class CallbackSubscription {
  readonly id = randomUUID();
  private readonly verifier = randomBytes(32).toString("hex");
  private hasCalledBack = false;
  private watchdog: NodeJS.Timeout | undefined;
  /** Set while the queue is full. These answer the callbacks that are held back. */
  private held: Set<() => void> | undefined;

  constructor(
    private readonly subscription: Subscription,
    private readonly logger: Logger,
  ) {
    const pause = (): void => {
      this.held ??= new Set();
    };
    subscription.events.source = { pause, resume: () => this.resume() };
    subscription.closing.add(() => {
      clearTimeout(this.watchdog);
      this.resume();
    });
  }

  /** Rejects if the subgraph does not take the subscription. */
  async open(callbackUrl: string, heartbeatIntervalMs: number): Promise<void> {
    const { subscription, id: subscriptionId, verifier } = this;
    const { settings, events } = subscription;
    const extension = { callbackUrl, subscriptionId, verifier, heartbeatIntervalMs };
    const extensions = `,"extensions":${JSON.stringify({ subscription: extension })}}`;
    const body = Buffer.concat([subscription.body.subarray(0, -1), Buffer.from(extensions)]);
    const response = await postSubscription({ ...subscription, body }, ACCEPT);
    const json = await wholeText(response, subscription);
    subscription.onOpen();

    const { statusCode } = response;
    if (statusCode >= 500 && !this.hasCalledBack) this.warnOfSilence(callbackUrl);
    if (filled(json, "errors")) events.push(json, true);
    else if (statusCode >= 300) throw httpError(settings.name, statusCode);
    else if (!this.hasCalledBack && filled(json, "data")) {
      throw invalidResponse(settings.name, "a result, where it should have called back");
    } else if (heartbeatIntervalMs > 0) this.watchHeartbeats(callbackUrl, heartbeatIntervalMs);
  }

  /** A subgraph waits for the answer before it sends more, so a full queue holds the answer back. */
  async receive({ body, isCut }: Delivery): Promise<Verdict> {
    if (this.subscription.events.isEnded) return "unknown";
    if (body === undefined) return "accepted";
    const verdict = isCut ? this.readCut(body) : this.read(body.trim());
    if (this.held && verdict === "accepted") await this.room(this.held);
    return verdict;
  }

  /** An event is lost, so the client has to be told, unless the subgraph is not who sent it. */
  private readCut(ends: string): Verdict {
    const { settings, fail } = this.subscription;
    const words = ends.split('"');
    if (words.some((word) => this.isVerifier(word))) fail(tooLarge(settings.name));
    return "too_large";
  }

  private read(json: string): Verdict {
    const { settings, events, fail } = this.subscription;
    if (!json.startsWith("{") || !json.endsWith("}")) return "malformed";
    if (word(json, "kind") !== "subscription") return "malformed";
    if (word(json, "id") !== this.id || !this.isVerifier(word(json, "verifier")))
      return "unverified";
    this.hasCalledBack = true;
    this.watchdog?.refresh();

    const action = word(json, "action");
    if (action === "check") return "accepted";
    if (action !== "next" && action !== "complete") return "malformed";
    const content = filled(json, action === "next" ? "payload" : "errors");
    if (content && Buffer.byteLength(content) > settings.max_response_size) {
      fail(tooLarge(settings.name));
      return "too_large";
    }
    if (action === "next") {
      if (!content) return "malformed";
      events.push(content);
    } else if (content) events.pushCause(content);
    else events.complete();
    return "accepted";
  }

  private isVerifier(given: string): boolean {
    const [ours, theirs] = [Buffer.from(this.verifier), Buffer.from(given)];
    return ours.length === theirs.length && timingSafeEqual(ours, theirs);
  }

  private watchHeartbeats(callbackUrl: string, interval: number): void {
    if (this.subscription.closing.cancelled) return;
    const silence = MOST_MISSED_HEARTBEATS * interval + HEARTBEAT_GRACE_MS;
    const giveUp = (): void => {
      if (!this.hasCalledBack) this.warnOfSilence(callbackUrl);
      this.subscription.fail(new Error(`The subgraph has sent no heartbeat for ${silence} ms.`));
    };
    this.watchdog = setTimeout(giveUp, Math.min(silence, LONGEST_TIMER)).unref();
  }

  private warnOfSilence(callbackUrl: string): void {
    const details = { subgraph: this.subscription.settings.name, setting: "callbacks.url" };
    const { origin } = new URL(callbackUrl);
    this.logger.warn(details, `The subgraph did not call back. It has to reach ${origin}.`);
  }

  private room(held: Set<() => void>): Promise<void> {
    return new Promise((resolve) => {
      const answer = (): void => {
        clearTimeout(timer);
        held.delete(answer);
        resolve();
      };
      const timer = setTimeout(answer, LONGEST_HOLD_MS);
      held.add(answer);
    });
  }

  private resume(): void {
    for (const answer of this.held ?? []) answer();
    this.held = undefined;
  }
}

/** A member that is a short string. Empty if it is anything else. */
function word(json: string, name: string): string {
  const value = jsonIn(memberText(json, name)?.trim().slice(0, LONGEST_WORD) ?? "");
  return typeof value === "string" ? value : "";
}

/** A member's text, unless it is missing, null or empty. */
function filled(json: string, name: string): string | undefined {
  const text = memberText(json, name)?.trim();
  return text && !/^(null|\[\s*\])$/.test(text) ? text : undefined;
}
