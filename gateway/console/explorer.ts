import type { IncomingHttpHeaders } from "node:http";
import { isJsonObject, stringifyJson } from "../../common/json.js";
import { validateHeaderName, validateHeaderValue } from "../../common/node-http.js";
import { badRequest } from "../../server/read-params.js";
import { Refusal } from "../../server/refusal.js";
import type { ClientRequest, Reply, Service, StreamReply } from "../../server/service.js";
import { textOf } from "../../server/streams/text-of.js";
import { watchEnd } from "../../server/streams/watch-end.js";
import type { Recorder } from "./record/recorder.js";
import { Sketcher } from "./record/sketcher.js";

/** Gives the JSON of a `RunEvent`. A result stays text, so that its numbers keep their digits. */
type WriteEvent = (result?: string) => string;

/**
 * Runs Explore's operations as any client's, through every policy, and answers with their traces.
 * The operation's headers come in `extensions`: those of the request hold the admin token.
 */
export class Explorer implements Service {
  private readonly sketcher = new Sketcher(true);

  constructor(
    private readonly gateway: () => Service,
    private readonly recorder: Recorder,
  ) {}

  async handle(outer: ClientRequest): Promise<Reply> {
    const headers = readHeaders(outer.extensions?.headers ?? {});
    const request = { ...outer, headers, extensions: undefined, responseHeaders: [] };
    const event: WriteEvent = (result) => {
      const trace = JSON.stringify(this.recorder.recordingOf(request).trace(this.sketcher));
      return result ? `{"result":${result},"trace":${trace}}` : `{"trace":${trace}}`;
    };
    try {
      const reply = await this.gateway().handle(request);
      if (reply.kind !== "single") return traceStream(reply, event);
      const result = textOf(reply.body);
      reply.release?.();
      return { kind: "single", body: event(result) };
    } catch (failure) {
      return { kind: "single", body: event(resultOf(failure)) };
    }
  }
}

function traceStream({ kind, payloads }: StreamReply, event: WriteEvent): StreamReply {
  async function* events(): AsyncGenerator<string> {
    // The plan shows at once, though a subscription may stay quiet.
    yield event();
    try {
      for await (const payload of payloads) yield event(payload);
      yield event();
    } catch (failure) {
      yield event(resultOf(failure));
    }
  }
  return { kind, payloads: watchEnd(events(), () => void payloads.return?.()) };
}

/** Anything but a refusal goes on to the server, which logs and masks it. */
function resultOf(failure: unknown): string {
  if (failure instanceof Refusal) return stringifyJson({ errors: failure.errors });
  throw failure;
}

function readHeaders(given: unknown): IncomingHttpHeaders {
  if (!isJsonObject(given)) throw badRequest("The headers must be a JSON object.");
  const entries = Object.entries(given).map(([name, value]) => {
    if (typeof value === "object" || !isValidHeader(name, String(value))) {
      throw badRequest(
        `The header "${name}" needs a valid name and one line of text as its value.`,
      );
    }
    return [name.toLowerCase(), String(value)];
  });
  return Object.fromEntries(entries);
}

function isValidHeader(name: string, value: string): boolean {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return true;
  } catch {
    return false;
  }
}
