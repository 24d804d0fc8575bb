import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { duration } from "../common/config/units.js";
import type { GraphQLServer } from "./graphql-server.js";

export const shutdownSchema = z
  .strictObject({
    delay: duration
      .prefault("0s")
      .describe("How long to keep taking requests after `/ready` turns off."),
    timeout: duration.prefault("30s").describe("How long requests in flight then have to finish."),
  })
  .prefault({})
  .describe("What happens on SIGTERM.");

/** @param whenIdle Resolves when the service has done the work that outlives its requests. */
export async function drain(
  server: GraphQLServer,
  { delay, timeout }: z.output<typeof shutdownSchema>,
  whenIdle?: () => Promise<void>,
): Promise<void> {
  server.startLeaving();
  // A load balancer keeps sending requests until it has seen that the server is not ready.
  if (delay > 0) await sleep(delay);
  // The timer keeps the process alive, which work that waits for nothing real does not.
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((resolve) => {
    timer = setTimeout(resolve, timeout);
  });
  try {
    await server.close(timeout);
    await Promise.race([whenIdle?.(), timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
