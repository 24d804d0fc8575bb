import { GraphQLError } from "graphql";

const MOST_EVENTS = 10_000;

/** The events that one subscriber has yet to read. Too many end it, so that none is lost unseen. */
export class Backlog {
  readonly full = false;
  private events: unknown[] | undefined = [];

  /** @param end Stops the subscriber, once it has been told. */
  constructor(private readonly end: () => void) {}

  get empty(): boolean {
    return this.events?.length === 0;
  }

  add(event: unknown): void {
    if (this.events && this.events.push(event) > MOST_EVENTS) this.events = undefined;
  }

  remove(): unknown {
    if (this.events) return this.events.shift();
    queueMicrotask(this.end);
    const message = `The subscription fell more than ${MOST_EVENTS} events behind. Subscribe again.`;
    const extensions = { code: "CLIENT_TOO_SLOW" };
    return Promise.reject(new GraphQLError(message, { extensions }));
  }
}
