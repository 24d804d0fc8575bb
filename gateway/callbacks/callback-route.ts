import type { IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "../../common/logger.js";
import { messageOf } from "../../common/message-of.js";
import { PLAIN_JSON } from "../../server/http/negotiate.js";
import { readBody } from "../../server/http/read-body.js";
import type { Limits } from "../../server/limits.js";
import { type MemoryAccount, Subaccount } from "../../server/memory/memory-account.js";
import type { MemoryBudget } from "../../server/memory/memory-budget.js";
import { badRequest } from "../../server/read-params.js";
import { Refusal } from "../../server/refusal.js";
import { BodyEnds } from "./body-ends.js";
import { type Delivery, deliveryAt, type Verdict } from "./delivery.js";

const HEADERS = { "subscription-protocol": "callback/1.0", "cache-control": "no-store" };
/** About what the objects of a request take. */
const REQUEST_BYTES = 4 * 1024;
/** A body is also held as a string, and once more while it is relayed. */
const BODY_COPIES = 4;
/** For what stands around an event in a callback. */
const ENVELOPE_BYTES = 4 * 1024;

const REFUSALS: Record<Exclude<Verdict, "accepted">, Refusal> = {
  unknown: Refusal.of("NOT_FOUND", "The subscription has ended, or never began.", 404),
  unverified: badRequest('The "id" or the "verifier" is not this subscription\'s.'),
  malformed: badRequest(
    'A callback is a JSON object whose "kind" is "subscription", and whose "action" is "check", ' +
      '"next" with a "payload", or "complete".',
  ),
  too_large: Refusal.overLimit(
    "REQUEST_TOO_LARGE",
    "The event is too large.",
    "max_response_size",
    413,
  ),
};
const UNREACHABLE = Refusal.of(
  "CALLBACK_NOT_DELIVERED",
  "The process that holds the subscription cannot be reached now.",
  503,
);

export interface RouteOptions {
  readonly limits: Limits;
  /** The largest `max_response_size` of any subgraph. */
  readonly largestEvent: number;
  readonly memory: MemoryBudget;
  readonly logger: Logger;
  deliver(delivery: Delivery): Promise<Verdict>;
}

/** Answers subgraphs' callbacks. The verifier stands in for a token, and no rate limit applies. */
export class CallbackRoute {
  constructor(private readonly options: RouteOptions) {}

  /** Returns whether the request is a callback. */
  readonly route = (request: IncomingMessage, response: ServerResponse): boolean => {
    const delivery = request.method === "POST" ? deliveryAt(request.url ?? "") : undefined;
    if (delivery) void this.answer(delivery, request, response);
    return delivery !== undefined;
  };

  private async answer(
    delivery: Delivery,
    request: IncomingMessage,
    response: ServerResponse,
  ): Promise<void> {
    const memory = this.options.memory.open();
    try {
      memory.take(REQUEST_BYTES);
      await this.deliver({ ...delivery, ...(await this.read(delivery, request, memory)) });
      response.writeHead(204, HEADERS).end();
    } catch (failure) {
      const { errors, status = 400 } = memory.eviction.reason ?? this.refusalFor(failure);
      response.writeHead(status, { ...HEADERS, "content-type": PLAIN_JSON });
      response.end(JSON.stringify({ errors }));
    } finally {
      memory.close();
    }
  }

  /** Only who knows a subscription's id may send more than any client may. */
  private async read(
    delivery: Delivery,
    request: IncomingMessage,
    memory: MemoryAccount,
  ): Promise<Pick<Delivery, "body" | "isCut">> {
    const { limits, largestEvent } = this.options;
    let { max_request_size } = limits;
    const { "content-length": length, "content-encoding": encoding } = request.headers;
    if (encoding || length === undefined || Number(length) > max_request_size) {
      await this.deliver(delivery);
      max_request_size = Math.max(max_request_size, largestEvent + ENVELOPE_BYTES);
    }
    const owner = { inputMemory: new Subaccount(memory), cancellation: memory.eviction };
    const ends = new BodyEnds(request, ENVELOPE_BYTES);
    try {
      const body = await readBody(request, { ...limits, max_request_size }, owner);
      memory.take(BODY_COPIES * body.length);
      return { body: body.toString() };
    } catch (failure) {
      if ((failure as Refusal).status !== 413) throw failure;
      return { body: await ends.text(limits.request_body_timeout), isCut: true };
    }
  }

  private async deliver(delivery: Delivery): Promise<void> {
    const verdict = await this.options.deliver(delivery);
    if (verdict !== "accepted") throw REFUSALS[verdict];
  }

  private refusalFor(failure: unknown): Refusal {
    if (failure instanceof Refusal) return failure;
    this.options.logger.debug({ reason: messageOf(failure) }, "A callback was not delivered.");
    return UNREACHABLE;
  }
}
