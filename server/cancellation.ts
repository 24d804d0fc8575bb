import type { Refusal } from "./refusal.js";

/** Tells work that nobody waits for it. An `AbortController` per request costs too much. */
export class Cancellation {
  cancelled = false;
  /** What the client was told, if the server cut the work off. Nothing if the client left. */
  reason: Refusal | undefined;
  private listeners: (() => void)[] | undefined;

  /** Calls `listener` on cancellation, or now if that has already happened. */
  add(listener: () => void): void {
    if (this.cancelled) listener();
    else if (this.listeners) this.listeners.push(listener);
    else this.listeners = [listener];
  }

  remove(listener: () => void): void {
    const index = this.listeners?.indexOf(listener) ?? -1;
    if (index !== -1) this.listeners?.splice(index, 1);
  }

  removeAll(): void {
    this.listeners = undefined;
  }

  /** A client that has been told of a refusal must not have its request started after all. */
  throwIfAborted(): void {
    if (this.reason) throw this.reason;
  }

  cancel(reason?: Refusal): void {
    const listeners = this.listeners ?? [];
    this.reason ??= reason;
    this.cancelled = true;
    this.listeners = undefined;
    for (const listener of listeners) listener();
  }
}
