import { expect, test } from "vitest";
import { createPubSub, serveSubgraph } from "../../subgraph-kit/index.js";

type Events = Record<`chat:${string}`, { text: string; at?: Date; id?: bigint }>;

test("each subscriber of a topic gets a copy of its events, until it leaves", async () => {
  const pubsub = createPubSub<Events>();
  const [first, second, other] = (["chat:a", "chat:a", "chat:b"] as const).map(pubsub.subscribe);
  const reads = [first!.next(), second!.next(), other!.next()];
  const event = { text: "hi", at: new Date(0), id: 2n ** 64n };
  await pubsub.publish("chat:a", event);
  event.text = "changed";
  await other!.return!();
  const heard = { done: false, value: { ...event, text: "hi" } };
  expect(await Promise.all(reads)).toEqual([heard, heard, { done: true, value: undefined }]);

  await first!.return!();
  await pubsub.publish("chat:a", { text: "again" });
  expect((await second!.next()).value).toEqual({ text: "again" });
});

test("a burst arrives whole, and a subscriber that falls too far behind is told", async () => {
  const pubsub = createPubSub<{ n: number }>();
  const [keeping, lagging] = [pubsub.subscribe("n"), pubsub.subscribe("n")];
  const firsts = [keeping.next(), lagging.next()];
  const heard: number[] = [];
  await pubsub.publish("n", -1);
  await Promise.all(firsts);
  for (const start of [0, 6000]) {
    for (let n = 0; n < 6000; n++) void pubsub.publish("n", start + n);
    for (let n = 0; n < 6000; n++) heard.push((await keeping.next()).value);
  }
  expect(heard).toEqual(Array.from({ length: 12_000 }, (_, n) => n));
  await expect(lagging.next()).rejects.toMatchObject({ extensions: { code: "CLIENT_TOO_SLOW" } });
  expect((await lagging.next()).done).toBe(true);
});

test("an event that is not data, and Redis with no pubsub, are refused", async () => {
  expect(() => createPubSub().publish("t", { run() {} })).toThrow('An event of "t" must be plain');
  const options = { typeDefs: "type Query { a: Int }", port: 0, redis: { url: "" } };
  await expect(serveSubgraph(options)).rejects.toThrow("export const pubsub");
});
