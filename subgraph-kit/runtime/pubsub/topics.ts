type Listener = (event: { readonly detail: unknown }) => void;

/** Carries events between processes. */
export interface Relay {
  /** To the other processes. It never rejects. */
  send(topic: string, event: Buffer): Promise<void>;
  listen(topic: string): void;
  ignore(topic: string): void;
}

/** Where a `PubSub` has its `Topics`. The command may be another copy of Sennit than the one imported. */
export const TOPICS = Symbol.for("sennit.pubsub.topics");

/** This process's subscribers, by topic. */
export class Topics {
  relay: Relay | undefined;
  private readonly listeners = new Map<string, Set<Listener>>();

  names(): Iterable<string> {
    return this.listeners.keys();
  }

  addEventListener(topic: string, listener: Listener): void {
    const listeners = this.listeners.get(topic);
    if (listeners) listeners.add(listener);
    else {
      this.listeners.set(topic, new Set([listener]));
      this.relay?.listen(topic);
    }
  }

  removeEventListener(topic: string, listener: Listener): void {
    const listeners = this.listeners.get(topic);
    if (!listeners?.delete(listener) || listeners.size > 0) return;
    this.listeners.delete(topic);
    this.relay?.ignore(topic);
  }

  /** @param read Gives the event. It is called once, and only if somebody listens. */
  deliver(topic: string, read: () => unknown): void {
    const listeners = this.listeners.get(topic);
    if (!listeners) return;
    const event = { detail: read() };
    for (const listener of listeners) listener(event);
  }
}
