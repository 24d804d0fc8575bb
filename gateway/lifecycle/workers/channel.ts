import type { EventEmitter } from "node:events";
import { messageOf } from "../../../common/message-of.js";
import type { Call, Message, Outcome } from "./messages.js";

/** A cluster's `Worker`, seen from either side. */
interface Peer extends EventEmitter {
  send(message: Message, callback: (error: Error | null) => void): unknown;
}

type Answer = (action: string, input: unknown) => Promise<unknown>;

/** Calls in both directions between the primary and one worker. */
export class Channel {
  private readonly waiting = new Map<number, (outcome: Outcome) => void>();
  private lastId = 0;

  constructor(
    private readonly peer: Peer,
    private readonly answer: Answer,
  ) {
    peer.on("message", (message: Message | null) => {
      if (message?.sennit === "call") void this.respond(message);
      else if (message?.sennit === "result") this.waiting.get(message.id)?.(message.outcome);
    });
    peer.on("disconnect", () => {
      for (const settle of this.waiting.values()) settle({ error: "The worker has stopped." });
    });
  }

  call(action: string, input: unknown, timeout: number): Promise<unknown> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      const settle = (outcome: Outcome): void => {
        clearTimeout(timer);
        this.waiting.delete(id);
        if ("error" in outcome) reject(new Error(outcome.error));
        else resolve(outcome.value);
      };
      const timer = setTimeout(settle, timeout, { error: "A worker did not answer in time." });
      this.waiting.set(id, settle);
      this.peer.send({ sennit: "call", id, action, input }, (error) => {
        if (error) settle({ error: error.message });
      });
    });
  }

  private async respond({ id, action, input }: Call): Promise<void> {
    const outcome = await this.answer(action, input).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    // The caller may be gone by now, and then nobody waits for this.
    this.peer.send({ sennit: "result", id, outcome }, () => undefined);
  }
}
