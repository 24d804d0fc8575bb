import { EventEmitter, on } from "node:events";
import { setImmediate } from "node:timers/promises";
import { parseJson, stringifyJson } from "../common/json.js";
import type { InProcessRequest } from "../server/in-process/in-process-exchange.js";
import type { InProcessServer } from "../server/in-process/in-process-server.js";
import { incomingHeaders } from "../server/in-process/incoming-headers.js";
import type { Payload } from "../server/streams/stream-pump.js";
import { textOf } from "../server/streams/text-of.js";
import type { TestRequest, TestResult } from "./test-client.js";

export function requestOf(
  query: string,
  { variables, operationName, headers = {} }: TestRequest = {},
): InProcessRequest {
  const body = Buffer.from(stringifyJson({ query, variables, operationName }));
  return { body, headers: incomingHeaders(headers) };
}

export function ask(server: InProcessServer, request: InProcessRequest): Promise<TestResult> {
  return new Promise((resolve) => {
    void server.open({ onResponse: ({ body }) => resolve(resultOf(body)) }).run(request);
  });
}

/** @param whenSourceIsOpen For a gateway, which opens its stream before it has asked the subgraph. */
export async function listen(
  server: InProcessServer,
  request: InProcessRequest,
  whenSourceIsOpen?: () => Promise<unknown>,
): Promise<AsyncIterableIterator<TestResult>> {
  const stream = new EventEmitter();
  const events = on(stream, "payload", { close: ["end"] });
  const end = (last?: Payload): void => {
    if (last !== undefined) stream.emit("payload", last);
    stream.emit("end");
  };
  const isOpen = new Promise((resolve) => stream.once("open", resolve).once("end", resolve));
  const exchange = server.open({
    onResponse: ({ body }) => end(body),
    onStream(buffer) {
      void Promise.resolve(whenSourceIsOpen?.()).then(() => stream.emit("open"));
      return {
        buffer,
        next: (payload) => stream.emit("payload", payload, buffer.add(payload.length)),
        end: (refusal) => end(refusal && stringifyJson({ errors: refusal.errors })),
      };
    },
  });
  void exchange.run(request);
  await isOpen;
  // A source starts to listen when it is first read.
  await setImmediate();

  const results: AsyncIterableIterator<TestResult> = {
    [Symbol.asyncIterator]: () => results,
    async next() {
      const { done, value: [payload, onRead] = [] } = await events.next();
      onRead?.();
      return done ? { done, value: undefined } : { done: false, value: resultOf(payload) };
    },
    async return() {
      exchange.cancel();
      await events.return?.();
      return { done: true, value: undefined };
    },
  };
  return results;
}

function resultOf(payload: Payload): TestResult {
  return parseJson(textOf(payload)) as TestResult;
}
