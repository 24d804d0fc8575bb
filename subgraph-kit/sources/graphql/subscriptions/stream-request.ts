/** A subscription as it goes to a service, by either protocol. */
export interface StreamRequest {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  /** The operation and its variables, as JSON. */
  readonly body: string;
  readonly maxEventSize: number;
  /** Closes the connection. */
  readonly signal: AbortSignal;
}

/** Each event's JSON, parsed. */
export type Events = AsyncIterable<unknown>;

/** The service did not keep to the protocol. The message continues "The service …". */
export class StreamFault extends Error {}

/** The service refused or ended the subscription with this GraphQL response. */
export class StreamRefusal extends Error {
  constructor(readonly response: unknown) {
    super("The service refused a subscription.");
  }
}

export const ENDED_EARLY = "closed a subscription before it was complete";
